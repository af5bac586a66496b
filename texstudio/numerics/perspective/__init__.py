"""Planes seen in perspective: homographies, resampling, vanishing points and tilts."""
