"""The things that a user can ask for. Each is a module with a ``TASK``, listed in ``registry``."""
