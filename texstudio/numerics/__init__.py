"""The maths that methods share."""
