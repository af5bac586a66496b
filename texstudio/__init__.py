"""Texture Studio: texture inpainting and synthesis. Only the names in ``__all__`` are promised."""

import lazy_loader

__version__ = "0.1.0"

# __init__.pyi lists the names. Each is imported on first use, so `texstudio --help` needs no numpy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
