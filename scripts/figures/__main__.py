"""Redraws the figures: python -m scripts.figures [MODULE...]

It needs the dev group, and a screen or Xvfb.
"""

import pkgutil
import subprocess
import sys

from scripts import figures

MODULES = [each.name for each in pkgutil.iter_modules(figures.__path__) if each.name[0] != "_"]

for name in sys.argv[1:] or MODULES:
    if name not in MODULES:
        sys.exit(f"There is no figure module {name!r}. Choose from {', '.join(MODULES)}.")
    print(name, flush=True)
    # Each has a process of its own, so that no window's settings reach the next one's screenshot.
    code = f"import scripts.figures.{name} as module; getattr(module, 'draw', tuple)()"
    subprocess.run([sys.executable, "-c", code], cwd=figures.FOLDER.parents[1], check=True)
