"""Code shared by the autoregressive and reciprocal methods, which both filter white noise."""
