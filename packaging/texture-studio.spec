"""Builds a folder that runs without Python: pyinstaller packaging/texture-studio.spec"""

import sys

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

from texstudio import __version__
from texstudio.files.formats import READ_SUFFIXES
from texstudio.files.project.contents import SUFFIX

analysis = Analysis(
    ["launcher.py"],
    # imagecodecs imports each codec by name, when it is first used.
    hiddenimports=collect_submodules("texstudio") + collect_submodules("imagecodecs"),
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
    console=sys.platform != "darwin",
    hide_console="hide-early" if sys.platform == "win32" else None,
)
folder = COLLECT(program, analysis.binaries, analysis.datas, name="texture-studio")

if sys.platform == "darwin":
    # Finder offers the app for these files, and sends them to it as events.
    documents = [
        {
            "CFBundleTypeName": name,
            "CFBundleTypeExtensions": [suffix[1:] for suffix in suffixes],
            "CFBundleTypeRole": "Editor",
            "LSHandlerRank": rank,
        }
        for name, suffixes, rank in [
            ("Texture Studio project", [SUFFIX], "Owner"),
            ("Picture", READ_SUFFIXES, "Alternate"),
        ]
    ]
    BUNDLE(
        folder,
        name="Texture Studio.app",
        bundle_identifier="local.texture-studio.studio",
        version=__version__,
        info_plist={"CFBundleDocumentTypes": documents, "NSHighResolutionCapable": True},
    )
