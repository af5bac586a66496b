"""Gathers the licence of everything in the standalone build."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from pathlib import Path

from texstudio.resources.licences import libraries, licence_of

_ROOT = Path(__file__).parents[1]
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_CODE = {".py", ".pyc", ".pyi", ".so", ".pyd", ".dll"}
# Qt's wheels and the icon fonts name these licences, but hold no text. Other wheels quote them.
_QUOTED = {
    "LGPL-3.0": r"GNU LESSER GENERAL PUBLIC LICENSE\s+Version 3.*?that version for the\s+Library\.",
    "GPL-3.0": r"GNU GENERAL PUBLIC LICENSE\s+Version 3.*?END OF TERMS AND CONDITIONS",
    "Apache-2.0": r"Apache License\s+Version 2\.0, January.*?END OF TERMS AND CONDITIONS",
}
_README = """\
Texture Studio is under the MIT licence, in texture-studio.txt. It is shipped with Python and with
the libraries below. The folder of each has its licence texts, and in METADATA the address of its
source. Qt and PySide6 are used under LGPL-3.0.txt, which adds to GPL-3.0.txt. They are separate
shared libraries, and you may replace them. The folder system has the notices of the libraries
that came from the operating system of the machine that made this build.

"""


def gather_licences(folder: Path, binaries: Iterable[str]) -> None:
    """Fill ``folder`` for a build that holds ``binaries``. Fail if a text cannot be found."""
    shutil.rmtree(folder, ignore_errors=True)
    _copy(_ROOT / "LICENSE", folder / "texture-studio.txt")
    homes = sysconfig.get_path("stdlib"), sys.base_prefix
    python = next(filter(Path.is_file, (Path(home, "LICENSE.txt") for home in homes)))
    _copy(python, folder / "python.txt")
    for name, library in libraries().items():
        for file in library.files or ():
            is_text = _LICENCE_FILE.search(str(file)) and file.suffix not in _CODE
            if is_text or file.name == "METADATA":
                _copy(Path(file.locate()), folder.joinpath(name, *file.parts[1:]))
    texts = [path.read_text("utf-8", "replace") for path in folder.rglob("*") if path.is_file()]
    for name, pattern in _QUOTED.items():
        quotes = [found[0] for text in texts if (found := re.search(pattern, text, re.DOTALL))]
        if not quotes:
            raise SystemExit(f"No library has the text of {name}, which the build must include.")
        (folder / f"{name}.txt").write_text(min(quotes, key=len) + "\n", "utf-8")
    _copy_debian_notices(binaries, folder / "system")
    lines = [f"{name} {each.version}: {licence_of(each)}\n" for name, each in libraries().items()]
    (folder / "README.txt").write_text(_README + "".join(lines), "utf-8")


def _copy_debian_notices(binaries: Iterable[str], folder: Path) -> None:
    names = [f"*/{Path(each).name}" for each in binaries if each.startswith(("/lib", "/usr/lib"))]
    if names and shutil.which("dpkg-query"):
        owners = subprocess.run(["dpkg-query", "-S", *names], capture_output=True, text=True).stdout
        for package in set(re.findall(r"^[a-z0-9.+-]+(?=:)", owners, re.MULTILINE)):
            _copy(Path("/usr/share/doc", package, "copyright"), folder / f"{package}.txt")
        shutil.copytree("/usr/share/common-licenses", folder / "common-licenses")


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
