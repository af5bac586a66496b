"""Builds a folder that runs without Python: pyinstaller packaging/texture-studio.spec"""

import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

sys.path.insert(0, SPECPATH)
from licence_texts import gather_licences

import texstudio
from texstudio import __version__
from texstudio.files.formats import READ_SUFFIXES
from texstudio.files.project.contents import SUFFIX
from texstudio.resources.licences import libraries


def compiled_kernels():
    """Compile a fresh copy of the package, so that no kernel for this very processor is shipped."""
    home = Path(workpath, "compiled")
    shutil.rmtree(home, ignore_errors=True)
    stale = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(texstudio.__file__).parent, home / "texstudio", ignore=stale)
    environment = os.environ | {"PYTHONPATH": str(home), "NUMBA_CACHE_DIR": ""}
    launcher = Path(SPECPATH, "launcher.py")
    subprocess.run([sys.executable, launcher, "compile"], env=environment, check=True)
    return [(str(path), str(path.parent.relative_to(home))) for path in home.rglob("*.nb[ci]")]


def program(name, *, console):
    return EXE(archive, analysis.scripts, name=name, exclude_binaries=True, console=console)


modules = collect_submodules("texstudio")
analysis = Analysis(
    ["launcher.py"],
    # Codecs are imported by name, when they are first used.
    hiddenimports=modules + collect_submodules("imagecodecs") + ["pi_heif"],
    datas=collect_data_files("texstudio", excludes=["**/__pycache__"])
    + compiled_kernels()
    + [entry for name in ("texture-studio", *libraries()) for entry in copy_metadata(name)],
    excludes=["dask", "distributed", "matplotlib", "pillow_heif", "tkinter"],
    # Compiled kernels are keyed to their source files, so those modules are shipped as source.
    module_collection_mode={
        name: "py"
        for name in modules
        if "@kernel" in Path(importlib.util.find_spec(name).origin).read_text("utf-8")
    },
)
licences = Path(workpath, "licences")
gather_licences(licences, [source for _, source, _ in analysis.binaries])
archive = PYZ(analysis.pure)
programs = [program("texture-studio", console=sys.platform != "darwin")]
if sys.platform == "win32":
    # A console program cannot hide Windows Terminal, so the window gets a program of its own.
    programs.append(program("Texture Studio", console=False))
folder = COLLECT(
    *programs,
    analysis.binaries,
    analysis.datas,
    Tree(str(licences), prefix="texstudio/resources/licences"),
    name="texture-studio",
)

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
