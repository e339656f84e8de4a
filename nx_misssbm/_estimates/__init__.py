"""Statistics of the whole network, from completions that are checked on the sample itself."""
