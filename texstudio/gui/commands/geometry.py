"""The commands for the plane, the guides and what a fill found."""

from dataclasses import replace
from typing import Any

from texstudio.gui.model.view import View
from texstudio.gui.widgets.actions import Command, Handlers, toggle


def geometry_commands(view: View) -> Handlers:
    document = view.document

    def change(label: str, **changes: Any) -> None:
        document.set_geometry(label, replace(document.geometry, **changes))

    def has_plane() -> bool:
        return isinstance(view.plane, tuple)

    def remove_plane() -> None:
        change("remove plane", plane=None if view.options.proposal else "auto")

    def finds_planes() -> bool:
        return document.geometry.plane == "auto"

    return {
        "remove_plane": Command(remove_plane, has_plane),
        "remove_guides": Command(
            lambda: change("remove guides", guides=()), lambda: document.geometry.guides
        ),
        "find_planes": Command(
            lambda: change("look for planes", plane=None if finds_planes() else "auto"),
            lambda: not has_plane(),
            finds_planes,
        ),
        "layout": toggle(view, "layout"),
    }
