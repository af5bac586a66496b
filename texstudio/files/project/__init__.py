"""The project file. docs/project-format.md describes it."""
