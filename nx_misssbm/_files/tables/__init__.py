"""Tables, whose layout has to be found from their cells or told by the user."""
