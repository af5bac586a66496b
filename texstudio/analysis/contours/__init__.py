"""Carries the edges that a hole cuts across it."""
