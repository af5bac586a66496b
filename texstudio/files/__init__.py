"""Pictures, masks and projects on disk. The window, the command line and the API share it."""

from texstudio.files.loading import load
from texstudio.files.picture import Picture
from texstudio.files.saving import save

__all__ = ["Picture", "load", "save"]
