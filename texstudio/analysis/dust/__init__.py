"""Finds dust, hairs and scratches: on a scan, on a camera's sensor, or in a sequence."""
