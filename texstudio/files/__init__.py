"""Reads and writes pictures, masks and projects, for the window, the commands and the API."""

from texstudio.files.loading import load
from texstudio.files.saving import save
from texstudio.records.picture import Picture

__all__ = ["Picture", "load", "save"]
