"""The public functions, each of which runs a task to its end."""
