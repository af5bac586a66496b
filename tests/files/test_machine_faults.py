"""A fault of the machine is survived, or is reported with its true cause."""

import errno
import os
import subprocess
import sys
import tempfile

import pytest

from tests.files.builders import RAMP, by_pillow, opened
from tests.support import ROOT
from texstudio import InputError, load, save
from texstudio.errors import OUT_OF_MEMORY, explain_known
from texstudio.files.atomic import atomic_write, prepare_folder
from texstudio.numerics.runtime import compiled, kernel_cache

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")


def python(code, folder):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1"}
    environment.pop("NUMBA_CACHE_DIR", None)
    command = [sys.executable, "-c", code]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.stderr == ""
    return done.stdout


def test_a_killed_saves_part_file_goes_with_a_later_save_but_a_running_ones_stays(tmp_path):
    for name in ("a.png", "old.png"):
        killed = f"with atomic_write(Path('{name}')): os._exit(9)"
        python(f"from texstudio.files.atomic import *\n{killed}", tmp_path)
    drafts = list(tmp_path.glob(".*.part"))
    assert len(drafts) == 2
    save(RAMP, tmp_path / "a.png")
    (other,) = set(drafts) & set(tmp_path.iterdir())
    with atomic_write(tmp_path / "slow.png"):
        for draft in tmp_path.glob(".*.part"):
            os.utime(draft, (0, 0))
        save(RAMP, tmp_path / "a.png")
        assert not other.exists()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.png", "slow.png"]


def test_a_full_temporary_folder_is_not_needed_or_is_named(tmp_path, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(tempfile, "mkdtemp", full)
    for suffix in (".png", ".tif", ".exr"):
        save(RAMP.astype("u2"), tmp_path / f"a{suffix}")
        assert load(tmp_path / f"a{suffix}").pixels.shape == RAMP.shape
    assert opened((tmp_path / "a.tif").read_bytes()).pixels.shape == RAMP.shape
    with pytest.raises(InputError, match="temporary folder: no space"):
        opened((tmp_path / "a.exr").read_bytes())


def test_a_forbidden_folder_is_tried_once(tmp_path, monkeypatch):
    """On Windows, tempfile takes this error for a name clash, and retries two billion times."""
    attempts = []

    def forbidden(*_, **__):
        attempts.append(1)
        raise PermissionError(errno.EACCES, "Access is denied")

    with monkeypatch.context() as patch:
        patch.setattr(os, "open", forbidden)
        patch.setattr(tempfile, "_os", None)
        with pytest.raises(InputError, match="access is denied"):
            prepare_folder(tmp_path)
    assert len(attempts) == 1


@linux_only
def test_a_sound_file_is_not_called_damaged_when_memory_is_short(tmp_path):
    flat = RAMP[:1, :1].repeat(3000, axis=0).repeat(3000, axis=1)
    (tmp_path / "a.webp").write_bytes(by_pillow(flat, "WEBP", method=0))
    (tmp_path / "a.jpg").write_bytes(by_pillow(flat, "JPEG", progressive=True, subsampling=0))
    code = """
import resource, texstudio.files
pages = int(open("/proc/self/statm").read().split()[0])
resource.setrlimit(resource.RLIMIT_AS, (pages * resource.getpagesize() + 50_000_000, -1))
for name in ("a.webp", "a.jpg"):
    try:
        texstudio.load(name)
    except MemoryError:
        print("short")
"""
    assert python(code, tmp_path).split() == ["short", "short"]


def test_a_library_that_cannot_be_mapped_is_a_lack_of_memory():
    error = OSError("Could not find/load shared object file 'libllvmlite.so'")
    assert explain_known(error) is None
    error.__context__ = OSError("libllvmlite.so: failed to map segment from shared object")
    assert explain_known(error) == OUT_OF_MEMORY


@linux_only
def test_a_damaged_or_unwritable_kernel_cache_only_costs_a_compilation(tmp_path):
    source = (
        "from texstudio.numerics.runtime.compiled import kernel\n@kernel\ndef add(a): return a + 1"
    )
    (tmp_path / "sums.py").write_text(source)
    code = """
import pathlib, resource, signal, sums
from texstudio.numerics.runtime.compiled import kernel
def hits():
    fresh = kernel(sums.add.py_func)
    assert fresh(1) == 2
    return len(fresh.stats.cache_hits)
def empty(pattern):
    (path,) = pathlib.Path().rglob(pattern)
    path.write_bytes(b"")
print(hits(), hits())
for pattern in ("*.nbi", "*.nbc"):
    empty(pattern)
    print(hits(), hits())
empty("*.nbi")
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (0, -1))
print(hits(), hits())
"""
    assert python(code, tmp_path).splitlines() == ["0 1", "0 1", "0 1", "0 0"]


def test_a_kernel_is_not_compiled_without_the_memory_for_it(monkeypatch):
    """LLVM aborts the process when an allocation fails."""
    monkeypatch.setattr(kernel_cache, "can_allocate", lambda _: False)
    with pytest.raises(MemoryError):
        compiled.kernel(lambda: 1)()
