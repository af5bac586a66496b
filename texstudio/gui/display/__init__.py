"""From a picture's values to the colours on the screen."""
