"""What the window works on. None of it is a widget, so all of it is tested with no window."""
