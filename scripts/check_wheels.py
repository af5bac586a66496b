"""Checks that every dependency has a wheel on each platform that docs/install.md claims.

python scripts/check_wheels.py      It needs uv, and resolves without installing anything.
"""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
PLATFORMS = {
    "Linux, x86-64, glibc 2.28": ("x86_64-manylinux_2_28", 11, 15),
    "Linux, ARM, glibc 2.39": ("aarch64-manylinux_2_39", 11, 15),
    "macOS 14, Apple silicon": ("aarch64-apple-darwin", 11, 15),
    "macOS 14, Intel": ("x86_64-apple-darwin", 11, 13),
    "Windows, x86-64": ("x86_64-pc-windows-msvc", 11, 15),
    "Windows, ARM": ("aarch64-pc-windows-msvc", 12, 14),
}
"""uv's name for each platform, with its first and last minor version of Python 3."""


def resolves(platform: str, python: str) -> bool:
    command = ["uv", "pip", "compile", "--quiet", "--only-binary=:all:", "--extra=dask"]
    command += [f"--python-platform={platform}", f"--python-version={python}", "pyproject.toml"]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": "14.0"}
    done = subprocess.run(command, cwd=ROOT, env=environment, stdout=subprocess.DEVNULL)
    return done.returncode == 0


def main() -> int:
    failures = 0
    for name, (platform, first, last) in PLATFORMS.items():
        for minor in range(first, last + 1):
            is_resolved = resolves(platform, f"3.{minor}")
            failures += not is_resolved
            print(
                f"{name}, Python 3.{minor}: {'resolved' if is_resolved else 'FAILED'}", flush=True
            )
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main())
