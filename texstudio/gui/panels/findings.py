"""Shows a run's findings: its explanation, and a tile, atoms or segments."""

from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from texstudio.gui.display.colours import DisplayTransform
from texstudio.gui.display.snapshots import as_image
from texstudio.gui.model.toolbox import Toolbox
from texstudio.gui.tools.selections import PICK_SEGMENT
from texstudio.gui.widgets.actions import Commands
from texstudio.gui.widgets.basic import action_button, button, label
from texstudio.gui.widgets.figures import draw_fitted, mosaic
from texstudio.gui.widgets.layout import column, panel, row
from texstudio.records.findings import Atoms, Choice, Finding, Labels, Texton
from texstudio.records.marks import MASK, SOURCE

_HEIGHT = 116
_ASPECT = 2.1
_MAX_ATOMS = 128
_LARGEST_TILE = 512


class PixelPreview(QWidget):
    """A small picture, enlarged with sharp pixels."""

    def __init__(self) -> None:
        super().__init__()
        self.image = QImage()
        self.setFixedHeight(_HEIGHT)

    def show_image(self, image: QImage, name: str) -> None:
        self.image = image
        self.setAccessibleName(name)
        self.setToolTip(name)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            draw_fitted(painter, self.image, QRectF(self.rect()))


class FindingsPanel(QWidget):
    def __init__(self, toolbox: Toolbox, commands: Commands) -> None:
        super().__init__()
        self._toolbox, self._view = toolbox, toolbox.view
        self._finding: Finding | None = None
        self.note = label(role="small", wrap=True)
        self.figure = PixelPreview()
        self.take_over = action_button(commands["take_over"], "Tune this method by hand", "link")
        self.show_layout = action_button(commands["layout"], "Show what was found", "link")
        picks = {MASK: button("Pick as mask"), SOURCE: button("Pick as source")}
        for bit, pick in picks.items():
            pick.clicked.connect(partial(self._pick, bit))
        self._picks = panel(row(*picks.values()))
        card = panel(
            column(
                self.figure,
                self.note,
                self.show_layout,
                self.take_over,
                self._picks,
                margins=(10, 9, 10, 9),
            ),
            "card",
        )
        self.setLayout(column(card, margins=(14, 8, 14, 10)))
        self._view.watch(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        result = self._view.reported
        note, finding = (result.step.note, result.step.finding) if result else ("", None)
        self.note.setText(note)
        self.note.setVisible(bool(note))
        self.take_over.setVisible(isinstance(finding, Choice))
        verb = "Hide" if self._view.options.layout else "Show"
        self.show_layout.setVisible(bool(result and result.step.layouts))
        self.show_layout.setText(f"{verb} what was found")
        self._picks.setVisible(isinstance(finding, Labels))
        has_figure = isinstance(finding, Atoms) or (
            isinstance(finding, Texton) and any(finding.repeats)
        )
        self.figure.setVisible(has_figure)
        if has_figure and finding is not self._finding:
            self._draw(finding)
        self._finding = finding
        self.setVisible(bool(note) or has_figure or isinstance(finding, Choice | Labels))

    def _draw(self, finding: Finding | None) -> None:
        if isinstance(finding, Atoms):
            self.figure.show_image(
                mosaic(finding.pictures[:_MAX_ATOMS], _ASPECT), "The atoms learned"
            )
        elif isinstance(finding, Texton):
            display = DisplayTransform(
                self._view.document.originals[0], self._view.options.exposure
            )
            stride = max(finding.period) // _LARGEST_TILE + 1
            tile = display.colours(finding.tile[::stride, ::stride])
            self.figure.show_image(as_image(tile), "The tile that repeats")

    def _pick(self, bit: int) -> None:
        self._toolbox.choose(PICK_SEGMENT)
        self._toolbox.set_target(bit)
