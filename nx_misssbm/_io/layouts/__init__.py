"""A function for each way to lay a study out: from a table to nodes and reports."""
