"""The entry point of the PyInstaller build."""

import multiprocessing
import os
import platform
import sys

from texstudio.__main__ import main


def choose_processor() -> None:
    """Ask numba for the kind of processor that the build's kernels were compiled for.

    That is any 64-bit ARM, or an x86 with AVX2. An older one compiles its own on first use.
    """
    from numpy._core._multiarray_umath import __cpu_features__ as features

    is_arm = platform.machine().lower() in ("arm64", "aarch64")
    if is_arm or (features.get("AVX2") and features.get("FMA3")):
        os.environ.setdefault("NUMBA_CPU_NAME", "generic" if is_arm else "x86-64-v3")
        os.environ.setdefault("NUMBA_CPU_FEATURES", "+neon" if is_arm else "+avx2")


if __name__ == "__main__":
    multiprocessing.freeze_support()  # A batch's workers start as this same program.
    choose_processor()
    sys.exit(main())
