"""The formats made for graphs, which name their nodes and declare their attributes."""
