"""The picture and each result as a thumbnail. A click brings one back."""

from functools import partial

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QMenu

from texstudio.gui import theme
from texstudio.gui.display.scenes import scene_of
from texstudio.gui.display.snapshots import thumbnail
from texstudio.gui.model.results import Result
from texstudio.gui.model.studio import Studio
from texstudio.gui.model.tuning import describe_parameters, method_label
from texstudio.gui.panels.cards import CAPTION_HEIGHT, PADDING, Card, CardList
from texstudio.gui.worker import Errand, Worker
from texstudio.tasks.registry import TASKS

_SIZE = QSize(116, 66)
_SCROLL_BAR = 10


def time_taken(result: Result) -> str:
    time = f"{result.seconds:.2f} s" if result.seconds < 10 else f"{result.seconds:.0f} s"
    return time if result.finished else f"Stopped at {time}"


class ResultsStrip(CardList):
    def __init__(self, studio: Studio, worker: Worker) -> None:
        super().__init__("Results", _SIZE)
        self.setFixedHeight(_SIZE.height() + CAPTION_HEIGHT + 2 * PADDING + _SCROLL_BAR)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self._studio, self._worker = studio, worker
        self._entries: list[Result | None] = []
        self._images: dict[Result | None, QImage] = {}
        self._errands: dict[Result | None, Errand] = {}
        self._drawn_as: object = None
        self._shown: Result | None = None
        self.chosen.connect(lambda index: studio.show(self._entries[index]))
        self.customContextMenuRequested.connect(self._offer_menu)
        studio.changed.connect(self._refresh)

    def _refresh(self) -> None:
        document, viewing = self._studio.document, self._studio.viewing.now
        self._entries = [None, *document.results] if document.results else []
        drawn_as = document.pictures, viewing.map_index, viewing.exposure
        for entry in list(self._errands):
            if drawn_as != self._drawn_as or entry not in self._entries:
                self._errands.pop(entry).cancel()
                self._images.pop(entry, None)
        self._drawn_as = drawn_as
        for entry in self._entries:
            if entry not in self._errands:
                size = _SIZE * self.devicePixelRatioF()
                draw = partial(thumbnail, entry, scene_of(self._studio, entry), size)
                take = partial(self._take, entry)
                self._errands[entry] = self._worker.call(draw, take, self._studio.notices.fail)
        self.show_cards([self._card(number, entry) for number, entry in enumerate(self._entries)])
        if document.shown is not self._shown and self._entries:
            self.setCurrentRow(self._entries.index(document.shown))
        self._shown = document.shown

    def _take(self, entry: Result | None, image: QImage) -> None:
        self._images[entry] = image
        self._refresh()

    def _card(self, number: int, result: Result | None) -> Card:
        viewing = self._studio.viewing.now
        is_rival = viewing.comparing and result is viewing.rival
        outline = theme.BRIGHT if result is self._studio.document.shown else theme.AMBER * is_rival
        if result is None:
            return Card("Picture", "Without a result", self._images.get(None), outline)
        recipe = result.recipe
        settings = describe_parameters(recipe)
        is_other_task = recipe.task in TASKS and recipe.task != self._studio.tuning.task.name
        title = TASKS[recipe.task].label if is_other_task else method_label(recipe.method)
        return Card(
            title=f"{number}. {title}",
            detail=" · ".join([time_taken(result), *(settings or [f"seed {recipe.seed}"])]),
            image=self._images.get(result),
            outline=outline,
            more="\n".join(
                filter(None, [f"Seed {recipe.seed}" * bool(settings), result.step.note])
            ),
        )

    def _offer_menu(self, place: QPoint) -> None:
        if not (index := self.indexAt(place)).isValid():
            return
        result, studio = self._entries[index.row()], self._studio
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(
            "Compare with This", lambda: studio.viewing.set(comparing=True, rival=result)
        )
        if result:
            menu.addAction("Remove", lambda: studio.document.remove(result))
        menu.popup(self.viewport().mapToGlobal(place))
