"""Pictures, masks and projects on disk. The window, the command line and the API share it."""

from texstudio.files.loading import load
from texstudio.files.saving import save
from texstudio.records.picture import Picture

__all__ = ["Picture", "load", "save"]
