"""The entry point of the PyInstaller build."""

import multiprocessing
import sys

from texstudio.__main__ import main

if __name__ == "__main__":
    multiprocessing.freeze_support()  # A batch's workers start as this same program.
    sys.exit(main())
