"""The libraries that Texture Studio is built on, as their installed metadata describes them."""

import re
import sys
from contextlib import suppress
from importlib.metadata import Distribution, PackageNotFoundError, distribution
from pathlib import Path

FOLDER = Path(__file__).with_name("licences")
"""Where the standalone build keeps every licence text. In other installs pip keeps them."""


def libraries(name: str = "texture-studio") -> dict[str, Distribution]:
    """Return by name every installed library that ``name`` needs, directly or not."""
    found: dict[str, Distribution] = {}
    with suppress(PackageNotFoundError):
        for requirement in distribution(name).requires or ():
            if "extra" not in requirement.partition(";")[2]:
                with suppress(PackageNotFoundError):  # It is for another platform.
                    library = distribution(re.split(r"[^\w.-]", requirement)[0])
                    found |= {library.name: library} | libraries(library.name)
    return dict(sorted(found.items(), key=lambda item: item[0].lower()))


def licence_of(library: Distribution) -> str:
    """Return the licence's short name. Some libraries put its whole text in that field."""
    facts = library.metadata.json
    stated = str(facts.get("license_expression") or facts.get("license") or "")
    classes = [each for each in facts.get("classifier", ()) if each.startswith("License ::")]
    if stated and "\n" not in stated:
        return stated
    return ", ".join(each.rpartition(" :: ")[2] for each in classes) or "see its licence text"


def describe_licences() -> str:
    lines = [f"{name}: {licence_of(library)}" for name, library in libraries().items()]
    lines += ["Material Design Icons: Apache-2.0", "SAM 2.1, if downloaded: Apache-2.0"]
    folder = FOLDER if FOLDER.is_dir() else f"each library's dist-info folder, in {sys.prefix}"
    return "\n".join([*lines, "", f"The licence texts are in {folder}."])
