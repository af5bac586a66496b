"""A recipe applied to files, alone or in a batch. The window and the command line share it."""
