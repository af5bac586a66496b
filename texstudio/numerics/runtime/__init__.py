"""Compiles pixel loops, and runs work on threads."""
