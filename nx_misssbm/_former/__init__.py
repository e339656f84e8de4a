"""The oldest pickles, which hold the objects of a fit and not a record."""
