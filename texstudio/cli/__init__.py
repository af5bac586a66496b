"""The command line. What ``--help`` needs imports no numpy: the rest is imported when it runs."""
