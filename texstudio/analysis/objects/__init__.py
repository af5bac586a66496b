"""Turns a rough mark into the whole object that it means. See ``selection.Selector``."""
