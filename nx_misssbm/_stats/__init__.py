"""Statistics that several designs share."""
