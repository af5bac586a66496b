"""The empty window: Open, the samples and recent files."""

from functools import cache
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon, QImage, QImageReader
from PySide6.QtWidgets import QHBoxLayout, QWidget

from texstudio.gui.storage.store import Store
from texstudio.gui.widgets.actions import Commands
from texstudio.gui.widgets.basic import action_button, button, label, literal, tooltip
from texstudio.gui.widgets.cards import CAPTION_HEIGHT, PADDING, Card, CardList
from texstudio.gui.widgets.layout import Panel, column, panel, row
from texstudio.resources import ICON, SAMPLES

_SAMPLE_SIZE = QSize(136, 136)
_MAX_RECENT = 4
_WIDEST_NAME = 180


class Welcome(Panel):
    sample_chosen = Signal(object)
    file_chosen = Signal(object)

    def __init__(self, store: Store, commands: Commands) -> None:
        super().__init__("welcome")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._store = store
        logo = label()
        logo.setPixmap(QIcon(str(ICON)).pixmap(QSize(72, 72), self.devicePixelRatioF()))
        opener = action_button(commands["open"], "Open a picture…", "primary")
        opener.setFixedSize(200, 40)
        self.samples = self._sample_list()
        self._recent = row(spacing=18)
        self._recent_part = panel(
            column(_centred(label("RECENT", "heading")), row(None, self._recent, None), spacing=4)
        )
        self.messages = column(margins=(0, 14, 0, 0))
        self.setLayout(
            column(
                row(None, self.messages, None),
                None,
                *map(_centred, (logo, label("Texture Studio", "title"))),
                _centred(
                    label("Paint over a flaw, and the texture around it grows back.", "quiet")
                ),
                18,
                _centred(opener),
                _centred(label("or drop or paste one here", "small")),
                26,
                _centred(label("TRY A SAMPLE", "heading")),
                _centred(self.samples),
                12,
                self._recent_part,
                None,
                spacing=8,
            )
        )
        self._listed: object = None
        store.changed.connect(self._list_recent)
        self._list_recent()

    def _sample_list(self) -> CardList:
        samples = CardList("Samples", _SAMPLE_SIZE)
        samples.show_cards(
            [
                Card(each.title, each.blemish, _preview(each.picture, self.devicePixelRatioF()))
                for each in SAMPLES
            ]
        )
        card = _SAMPLE_SIZE + QSize(2 * PADDING, 2 * PADDING + CAPTION_HEIGHT)
        samples.setFixedSize(card.width() * len(SAMPLES) + 2, card.height() + 2)
        samples.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        samples.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        samples.chosen.connect(lambda index: self.sample_chosen.emit(SAMPLES[index]))
        return samples

    def _list_recent(self) -> None:
        recent = self._store.recent[:_MAX_RECENT]
        if recent == self._listed:
            return
        self._listed = recent
        while (item := self._recent.takeAt(0)) and (old := item.widget()):
            old.deleteLater()
        for path in recent:
            name = self.fontMetrics().elidedText(
                path.name, Qt.TextElideMode.ElideMiddle, _WIDEST_NAME
            )
            link = button(literal(name), "link")
            link.setToolTip(tooltip(str(path)))
            link.clicked.connect(lambda _=False, path=path: self.file_chosen.emit(path))
            self._recent.addWidget(link)
        self._recent_part.setVisible(bool(recent))


def _centred(widget: QWidget) -> QHBoxLayout:
    return row(None, widget, None)


@cache
def _preview(path: Path, ratio: float) -> QImage:
    reader, expanding = QImageReader(str(path)), Qt.AspectRatioMode.KeepAspectRatioByExpanding
    reader.setScaledSize(reader.size().scaled(_SAMPLE_SIZE * ratio, expanding))
    return reader.read()
