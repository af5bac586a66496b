"""Every command, with its menu, its key and when it applies."""
