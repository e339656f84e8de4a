"""Random completions that look like the network: a draw of the blocks, whose ties then move."""
