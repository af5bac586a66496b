"""Saves panels as a figure for a talk, and a run as an animation."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PIL import Image
from PySide6.QtCore import QBuffer, QSize, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QWidget

from texstudio.errors import InputError
from texstudio.files.atomic import atomic_write
from texstudio.gui.bench.contents import as_rgba
from texstudio.gui.bench.panels import Arrangement, Chart, Panel, in_rows
from texstudio.gui.dialogs import prompts
from texstudio.gui.storage.store import Store

if TYPE_CHECKING:
    from texstudio.gui.bench.board import Board

Sections = Sequence[Sequence[Panel]]
_FIGURES = {"PNG": (".png",), "SVG": (".svg",)}
_ACROSS = 5
_PANE, _CHART = QSize(290, 340), QSize(480, 340)
_SMALLEST_FIGURE = QSize(720, 540)
_PNG_SCALE = 2


def ask_for_path(
    parent: QWidget, store: Store, title: str, ending: str, kinds: prompts.Kinds
) -> Path | None:
    """Ask where to export. ``ending`` follows the picture's name in the suggestion."""
    suggestion = store.folder / f"{Path(store.title).stem}_{ending}{next(iter(kinds.values()))[0]}"
    path = prompts.file_to_write(parent, title, suggestion, kinds)
    suffixes = [suffix for each in kinds.values() for suffix in each]
    if path and path.suffix.lower() not in suffixes:
        raise InputError(
            f"Cannot tell a format from {path.name}. End it in {' or '.join(suffixes)}."
        )
    return path


def export_figure(
    parent: QWidget,
    store: Store,
    ending: str,
    sections: Sections,
    heading: str,
    arrangement: Arrangement,
) -> None:
    if not sections:
        raise InputError("There is nothing on view to export. Run a method first.")
    if path := ask_for_path(parent, store, "Export Figure", ending, _FIGURES):
        data = draw_figure(sections, heading, arrangement, is_vector=path.suffix.lower() == ".svg")
        store.write(path, partial(_write, data))


def draw_figure(
    sections: Sections, heading: str, arrangement: Arrangement, *, is_vector: bool
) -> bytes:
    """Draw on white, with larger type and at a fixed size, as the bytes of an SVG or a PNG."""
    from PySide6.QtSvg import QSvgGenerator

    with unseen_board(sections, arrangement) as board:
        board.show_panels(sections, heading)
        board.settle()
        if not is_vector:
            photograph(board, _PNG_SCALE).save(stream := io.BytesIO(), "PNG")
            return stream.getvalue()
        for view in board.views.values():
            view.flatten()
        buffer, drawing = QBuffer(), QSvgGenerator()
        drawing.setOutputDevice(buffer)
        drawing.setSize(board.size())
        drawing.setViewBox(board.rect())
        drawing.setResolution(96)
        drawing.setTitle(heading)
        drawing.setDescription("")
        with QPainter(drawing) as painter:
            board.render(painter)
        return bytes(buffer.data().data()).replace(b"Sans Serif", b"sans-serif")


@contextmanager
def unseen_board(sections: Sections, arrangement: Arrangement) -> Iterator["Board"]:
    from texstudio.gui.bench.board import Board
    from texstudio.gui.bench.views import PAPER

    count = sum(map(len, sections))
    across = count if count <= 3 else min(max(map(len, sections)), _ACROSS)
    rows = in_rows(sections, across)
    width = max(
        sum((_CHART if isinstance(e, Chart) else _PANE).width() for e in row) for row in rows
    )
    board = Board(replace(arrangement, hidden=set(), enlarged=None), PAPER, across)
    try:
        board.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        size = QSize(width, len(rows) * _PANE.height() + 30)
        board.resize(size.expandedTo(_SMALLEST_FIGURE) if count == 1 else size)
        board.show()
        yield board
    finally:
        board.close()
        board.deleteLater()


def photograph(board: "Board", scale: int = 1) -> Image.Image:
    image = QImage(board.size() * scale, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(scale)
    with QPainter(image) as painter:
        board.render(painter, board.rect().toRectF())
    return Image.fromarray(as_rgba(image)[..., :3])


def _write(data: bytes, path: Path) -> None:
    with atomic_write(path) as stream:
        stream.write(data)
