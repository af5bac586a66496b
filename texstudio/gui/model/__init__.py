"""The window's state. It has no widgets, so it can be tested without a window."""
