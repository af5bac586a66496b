"""Finds flat surfaces that are seen in perspective."""
