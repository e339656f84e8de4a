"""Tables, in three stages: text, a sheet or a frame → a grid of cells → one layout's parser."""
