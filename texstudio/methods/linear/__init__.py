"""What the autoregressive and reciprocal methods share: a texture as filtered white noise."""
