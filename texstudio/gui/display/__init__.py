"""Turns a picture's values into colours on the screen."""
