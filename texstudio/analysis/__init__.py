"""Finds what is in a picture: planes, contours, periods, light, dust, objects and motion."""
