"""The view of the picture: a viewport, an ordered list of layers, and the tools."""
