"""Text, a sheet or a frame as one kind of table, and what its cells mean."""
