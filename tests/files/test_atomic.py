import os
import signal

import pytest

from tests.support import grain
from texstudio import InputError, save
from texstudio.files.atomic import atomic_write, check_writable, remove_drafts
from texstudio.files.formats import WRITABLE

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "old.png"
    path.write_bytes(b"old")
    return path


@pytest.mark.parametrize("fault", [KeyboardInterrupt, MemoryError])
def test_a_fault_midway_keeps_the_old_file(old, fault):
    def write():
        with atomic_write(old) as stream:
            stream.write(b"half")
            raise fault

    with pytest.raises(fault):
        write()
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"old"]


@posix_only
@pytest.mark.parametrize("kind", WRITABLE, ids=lambda kind: kind.name)
def test_a_disk_that_takes_only_part_keeps_the_old_file(old, kind, capfd):
    import resource

    path = old.rename(old.with_suffix(kind.suffixes[0]))
    pixels = grain((64, 64))
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        with pytest.raises(InputError, match="Cannot write"):
            save(pixels, path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert [each.read_bytes() for each in path.parent.iterdir()] == [b"old"]
    assert capfd.readouterr() == ("", "")


@posix_only
def test_a_link_and_permissions_are_kept(old):
    old.chmod(0o640)
    link = old.with_name("link.png")
    link.symlink_to(old)
    with atomic_write(link) as stream:
        stream.write(b"new")
    assert link.is_symlink()
    assert (old.read_bytes(), old.stat().st_mode & 0o777) == (b"new", 0o640)


@posix_only
def test_a_pipe_is_never_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe.png")
    with pytest.raises(InputError, match="device"):
        check_writable(tmp_path / "pipe.png")


def test_only_the_drafts_of_the_named_files_are_removed(old):
    with atomic_write(old):
        remove_drafts([old.with_name("other.png")])
        (draft,) = old.parent.glob(".*.part")
    draft.touch()
    remove_drafts([old])
    assert list(old.parent.iterdir()) == [old]
