"""Finds, downloads and checks the file that holds the selection network's weights."""

import hashlib
import os
import secrets
from collections.abc import Generator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from texstudio.analysis.objects.sam import Sam
from texstudio.errors import InputError
from texstudio.records.progress import Progress

REPOSITORY, FILE_NAME = "facebook/sam2.1-hiera-tiny", "model.safetensors"
SIZE = 155_908_064
SHA256 = "48c14467e5cf9e51870511feb72c89688e82dd74523142c0538b663e193ac2a7"
FOLDER_VARIABLE = "TEXSTUDIO_MODELS"
"""The environment variable that names a folder of the user's, in place of the cache."""
BY_COLOUR = "Selected by colour alone, without the selection network."
_CHUNK = 1 << 18


def weights_path() -> Path:
    """Return where the file is, or where it would be downloaded to."""
    if folder := os.environ.get(FOLDER_VARIABLE):
        return Path(folder).expanduser() / FILE_NAME
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return cache / "texture-studio" / REPOSITORY.partition("/")[2] / FILE_NAME


def load_network(path: Path) -> Sam:
    """Return the network, which stays in memory. Raise InputError if the file is not the one."""
    try:
        return _load(path, path.stat().st_mtime_ns)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error


@lru_cache(1)
def _load(path: Path, _modified: int) -> Sam:
    from safetensors.numpy import load_file

    with path.open("rb") as file:
        if hashlib.file_digest(file, "sha256").hexdigest() != SHA256:
            raise InputError(
                f"{path} is damaged, or is not that of {REPOSITORY}. Download it again."
            )
    return Sam(load_file(path))


def is_offline() -> bool:
    return os.environ.get("HF_HUB_OFFLINE", "").lower() in ("1", "true", "yes", "on")


def download(path: Path) -> Generator[Progress, None, None]:
    """Fetch the file. It gets its name only once its hash is right, so stopping leaves nothing.

    The variables that Hugging Face's own client reads apply here too.
    """
    from http.client import HTTPException
    from urllib.request import urlopen

    if is_offline():
        raise InputError("It was not downloaded, because HF_HUB_OFFLINE is set.")
    host = os.environ.get("HF_ENDPOINT", "https://huggingface.co").rstrip("/")
    draft, digest = path.with_name(f"{secrets.token_hex(4)}.part"), hashlib.sha256()
    try:
        timeout = float(os.environ.get("HF_HUB_DOWNLOAD_TIMEOUT", 10))
        path.parent.mkdir(parents=True, exist_ok=True)
        address = f"{host}/{REPOSITORY}/resolve/main/{FILE_NAME}"
        with urlopen(address, timeout=timeout) as response, draft.open("xb") as file:
            while file.tell() <= SIZE and (chunk := response.read1(_CHUNK)):
                digest.update(chunk)
                file.write(chunk)
                yield Progress(fraction=file.tell() / SIZE, phase="downloading the network")
        if digest.hexdigest() != SHA256:
            raise ValueError("the file is cut short or has the wrong hash")
        draft.replace(path)
    except (OSError, HTTPException, ValueError) as error:
        raise InputError(f"Its download failed: {getattr(error, 'reason', error)}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()
