"""One module a sample. Its ``render(rng)`` returns linear light, and where the blemish is."""
