"""The bar under a sequence: its transport, its range, and what can be done to that range."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QSpinBox

from texstudio.gui.storage.reel import Reel
from texstudio.gui.widgets.actions import Commands
from texstudio.gui.widgets.basic import (
    ElidedLabel,
    Slider,
    action_button,
    action_link,
    action_tool_button,
    label,
)
from texstudio.gui.widgets.layout import Panel, column, row


class SequenceBar(Panel):
    def __init__(self, reel: Reel, commands: Commands) -> None:
        super().__init__("bottom")
        self._reel = reel
        self.slider, self.status = Slider("Frame"), ElidedLabel("small")
        self.slider.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.slider.valueChanged.connect(reel.go_to)
        self.first, self.last = self._limit("First frame"), self._limit("Last frame")
        names = "previous_picture", "play_sequence", "next_picture"
        transport = row(*(action_tool_button(commands[name]) for name in names), spacing=0)
        texts = {"clean_range": "Clean", "retouch_range": "Retouch", "export_sequence": "Export…"}
        buttons = (action_button(commands[name], text) for name, text in texts.items())
        limits = label("Range", "quiet"), self.first, label("to", "quiet"), self.last
        above = row(transport, self.slider, 6, *limits, 6, *buttons)
        links = (action_link(commands[name]) for name in ("stop_range", "undo_range"))
        below = row(self.status, *links)
        above.setStretch(1, 1)
        below.setStretch(0, 1)
        self.setLayout(column(above, below, spacing=0, margins=(8, 5, 10, 3)))
        self.setFixedHeight(self.sizeHint().height())
        reel.changed.connect(self._refresh)
        self._refresh()

    def _limit(self, name: str) -> QSpinBox:
        box = QSpinBox()
        box.setKeyboardTracking(False)
        box.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        box.setAccessibleName(name)
        box.setFixedWidth(58)
        box.valueChanged.connect(
            lambda: self._reel.set_range(self.first.value() - 1, self.last.value() - 1)
        )
        return box

    def _refresh(self) -> None:
        reel, count = self._reel, len(self._reel.frames)
        self.setVisible(count > 0)
        for widget, least, value, most in (
            (self.slider, 0, reel.wanted, count - 1),
            (self.first, 1, reel.range.start + 1, reel.range.stop),
            (self.last, reel.range.start + 1, reel.range.stop, count),
        ):
            with QSignalBlocker(widget):
                widget.setRange(least, most)
                if widget.value() != value:
                    widget.setValue(value)
        note = reel.progress or reel.notes.get(reel.index, "")
        self.status.setText(f"Frame {reel.index + 1} of {count}.  {note}")
