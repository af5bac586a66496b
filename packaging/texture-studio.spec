"""Builds a folder that runs without Python: pyinstaller packaging/texture-studio.spec"""

import sys

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

analysis = Analysis(
    ["launcher.py"],
    hiddenimports=collect_submodules("texstudio"),
    datas=collect_data_files("texstudio"),
    excludes=["dask", "distributed", "tkinter"],
    # numba keys its cache of compiled kernels to their source files.
    module_collection_mode={"texstudio": "py"},
)
program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    name="texture-studio",
    exclude_binaries=True,
    # One program serves both uses: its console shows only when it is started from one.
    hide_console="hide-early" if sys.platform == "win32" else None,
)
COLLECT(program, analysis.binaries, analysis.datas, name="texture-studio")
