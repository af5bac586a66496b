"""Code shared by the papers' methods, most of which filter white noise."""
