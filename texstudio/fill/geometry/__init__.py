"""Planes, guides and wrapping, which surround a method that knows nothing of them."""
