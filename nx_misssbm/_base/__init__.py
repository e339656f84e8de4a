"""What every stage may use: errors, types, limits and checks of arguments."""
