"""The canvas: a viewport and an ordered list of layers."""
