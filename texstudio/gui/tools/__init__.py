"""The tools. Each declares itself with a Tool, and is listed in the registry."""
