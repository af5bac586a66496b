import sys

import pytest

from texstudio import InputError
from texstudio.cli import desktop
from texstudio.cli.desktop import check_desktop

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems need no check")


def test_no_display_is_told(monkeypatch):
    monkeypatch.setattr(desktop, "X11_LIBRARIES", {})
    with pytest.raises(InputError, match="no display"):
        check_desktop({})
    with pytest.raises(InputError, match="no display"):
        check_desktop({"WAYLAND_DISPLAY": "gone", "XDG_RUNTIME_DIR": "."})
    with pytest.raises(InputError, match="nonsense does not answer"):
        check_desktop({"DISPLAY": "nonsense"})


def test_a_missing_library_names_its_package_if_the_platform_needs_it(monkeypatch):
    monkeypatch.setattr(desktop, "X11_LIBRARIES", {"libabsent.so.0": "libabsent0"})
    check_desktop({"QT_QPA_PLATFORM": "offscreen"})
    with pytest.raises(InputError, match=r"sudo apt install libabsent0$"):
        check_desktop({"DISPLAY": "nonsense"})
