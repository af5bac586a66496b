"""Reads, updates and writes the EXIF, XMP and GeoTIFF tags of a picture."""
