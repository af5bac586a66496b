"""Lists the frames or exemplar files that the task will read."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from texstudio.gui import theme
from texstudio.gui.model.linked import linked_paths, takes_files, with_paths
from texstudio.gui.model.tuning import Tuning
from texstudio.gui.model.view import View
from texstudio.gui.widgets.actions import Commands
from texstudio.gui.widgets.basic import ElidedLabel, action_button, label, tool_button, tooltip
from texstudio.gui.widgets.layout import column, panel, row
from texstudio.project.inputs import sampled_bits, texture_bits
from texstudio.tasks.contract import Takes

_MAX_ROWS = 6


class LinkedFiles(QWidget):
    def __init__(self, view: View, tuning: Tuning, commands: Commands) -> None:
        super().__init__()
        self._document, self._tuning = view.document, tuning
        self.rows: list[QWidget] = []
        self._listed: object = None
        self.add = action_button(commands["link_files"], "", "link")
        self._list = column(spacing=0)
        self.setLayout(column(self._list, self.add, spacing=2))
        for signal in (view.document.changed, tuning.changed):
            signal.connect(self._refresh)

    def _refresh(self) -> None:
        task, document = self._tuning.task, self._document
        paths = linked_paths(task, document.linked)
        are_frames = Takes.FRAMES in task.takes
        # Frames stay on view under a method that refuses them, so that they can be removed.
        self.setVisible(bool(paths) or takes_files(self._tuning))
        self.add.setText("Add frames…" if are_frames else "Add exemplar files…")
        bits: tuple[int, ...] = ()
        if paths and not are_frames:
            bits = texture_bits(len(paths), sampled_bits(task, document.packed_marks))
        if (paths, bits) == self._listed:
            return
        self._listed = paths, bits
        while self.rows:
            self.rows[-1].hide()
            self.rows.pop().deleteLater()
        alone = len(paths) if len(paths) <= _MAX_ROWS else _MAX_ROWS - 1
        for index, path in enumerate(paths[:alone]):
            self._add_row(path.name, (path,), theme.MARK_COLOURS[bits[index]] if bits else "")
        if others := paths[alone:]:
            self._add_row(f"{len(others)} more", others, "")

    def _add_row(self, name: str, paths: tuple[Path, ...], colour: str) -> None:
        icon, title, remove = label(), ElidedLabel("small"), tool_button(f"Remove {name}", "close")
        picture = theme.icon("circle", colour) if colour else theme.icon("image-outline")
        icon.setPixmap(picture.pixmap(14))
        title.setText(name)
        title.setToolTip(tooltip("\n".join(map(str, paths))))
        remove.clicked.connect(partial(self._remove, paths))
        layout = row(icon, title, remove)
        layout.setStretch(1, 1)
        self.rows.append(panel(layout))
        self._list.addWidget(self.rows[-1])
        self.rows[-1].show()

    def _remove(self, paths: tuple[Path, ...]) -> None:
        task, document = self._tuning.task, self._document
        kept = [path for path in linked_paths(task, document.linked) if path not in paths]
        document.set_linked(with_paths(task, document.linked, kept))
