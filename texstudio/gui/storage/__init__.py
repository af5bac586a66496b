"""Opening, saving, exporting and autosaving, all off the UI thread."""
