"""The search over designs, numbers of blocks and partitions."""
