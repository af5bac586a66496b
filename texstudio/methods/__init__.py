"""The texture models. Each is a module with a ``METHOD``, listed in ``registry``."""
