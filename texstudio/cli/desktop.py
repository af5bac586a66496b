"""Checks that a window can open on Linux, where Qt would otherwise abort the process."""

import ctypes
import os
import socket
import sys
from collections.abc import Mapping
from pathlib import Path

from texstudio.errors import InputError

# Each library that Qt loads, with its package on Debian and Ubuntu.
QT_LIBRARIES = {
    "libdbus-1.so.3": "libdbus-1-3",
    "libEGL.so.1": "libegl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
_WITHOUT = "The commands of texstudio --help work without a window."


def check_desktop(environment: Mapping[str, str]) -> None:
    """Raise an :class:`InputError` that says what is missing."""
    if sys.platform != "linux":
        return
    platforms = [
        each.partition(":")[0] for each in environment.get("QT_QPA_PLATFORM", "").split(";")
    ]
    platforms = platforms if any(platforms) else ["wayland", "xcb"]
    needs_no_server = any(not each.startswith(("wayland", "xcb")) for each in platforms)
    on_wayland = platforms != ["xcb"] and _wayland_answers(environment)
    on_x11 = not (needs_no_server or on_wayland)
    _check_libraries(QT_LIBRARIES | (X11_LIBRARIES if on_x11 else {}))
    if not on_x11:
        return
    if not (display := environment.get("DISPLAY")) or "xcb" not in platforms:
        raise InputError(
            f"There is no display for the window. Run it on a desktop, or with ssh -X. {_WITHOUT}"
        )
    if not _x11_answers(display):
        raise InputError(f"The display {display} does not answer. Check DISPLAY. {_WITHOUT}")


def _check_libraries(packages: Mapping[str, str]) -> None:
    missing = []
    for name in packages:
        try:
            ctypes.CDLL(name)
        except OSError:
            missing.append(name)
    if missing:
        raise InputError(
            f"The window needs system libraries that are missing: {', '.join(missing)}. On Debian "
            f"or Ubuntu, run: sudo apt install {' '.join(packages[each] for each in missing)}"
        )


def _wayland_answers(environment: Mapping[str, str]) -> bool:
    if "WAYLAND_SOCKET" in environment:
        return True
    if not (name := environment.get("WAYLAND_DISPLAY")):
        return False
    with socket.socket(socket.AF_UNIX) as probe:
        return probe.connect_ex(str(Path(environment.get("XDG_RUNTIME_DIR", ""), name))) == 0


def _x11_answers(display: str) -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(os.fsencode(display), None))
    # A good connection stays open: a server with no other client restarts when it closes.
    return not xcb.xcb_connection_has_error(connection)
