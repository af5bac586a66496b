"""Asks once whether to download the selection network, and shows the download."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QDialog, QWidget

from texstudio.analysis.objects import weights
from texstudio.errors import InputError
from texstudio.gui.dialogs import prompts
from texstudio.gui.model.notices import explain
from texstudio.gui.widgets.basic import button, label, progress_bar
from texstudio.gui.widgets.layout import column, row
from texstudio.gui.worker import Request, Worker
from texstudio.records.progress import Progress

_FOLDER, _WAS_ASKED = "selection/folder", "selection/asked"
_OFFER = (
    "Objects are found best by a neural network, Meta’s SAM 2.1 tiny (Apache 2.0). It is a "
    f"download of {weights.SIZE / 1e6:.0f} MB from huggingface.co, and your pictures stay on "
    "this computer.\n\nWithout it, objects are told from their surroundings by colour."
)


def stored_weights(settings: QSettings) -> Path | None:
    places = [weights.weights_path()]
    if folder := settings.value(_FOLDER):
        places.insert(0, Path(str(folder), weights.FILE_NAME))
    return next(filter(Path.is_file, places), None)


def find_weights(settings: QSettings, worker: Worker, parent: QWidget) -> Path | None:
    """Return the network's file. If there is none, offer it, unless that was done before."""
    if not (stored_weights(settings) or settings.value(_WAS_ASKED) or weights.is_offline()):
        offer_network(settings, worker, parent)
    return stored_weights(settings)


def offer_network(settings: QSettings, worker: Worker, parent: QWidget) -> None:
    dialog = NetworkDialog(settings, worker, parent)
    if not dialog.exec():
        settings.setValue(_WAS_ASKED, True)
    dialog.deleteLater()


class NetworkDialog(QDialog):
    def __init__(self, settings: QSettings, worker: Worker, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Selection Network")
        self.setFixedWidth(460)
        self._settings, self._worker = settings, worker
        self._request: Request | None = None
        offer, self.message = label(_OFFER, wrap=True), label(role="small", wrap=True)
        self.progress = progress_bar()
        self.folder, self.refuse = button("Use a &Folder…"), button("Do &Without")
        self.download = button("&Download", role="primary")
        self.download.setDefault(True)
        self.download.clicked.connect(self._start)
        self.folder.clicked.connect(self._choose_folder)
        self.refuse.clicked.connect(self.reject)
        self.finished.connect(lambda: self._request and self._request.cancel())
        buttons = row(self.folder, None, self.refuse, self.download)
        self.setLayout(column(offer, self.progress, self.message, buttons, margins=(16,) * 4))
        path = stored_weights(settings)
        self._show_state(f"It is in {path.parent}." if path else "", is_downloading=False)

    def _start(self) -> None:
        start = partial(weights.download, weights.weights_path())
        self._request = self._worker.stream(start, self._advance, self._fail, self._use_download)
        self._show_state("Connecting…", is_downloading=True)

    def _advance(self, progress: Progress) -> None:
        self.progress.setValue(round(progress.fraction * self.progress.maximum()))
        self.message.setText(f"Downloaded {progress.fraction * weights.SIZE / 1e6:.0f} MB.")

    def _use_download(self) -> None:
        self._settings.remove(_FOLDER)
        self.accept()

    def _fail(self, error: Exception) -> None:
        self._show_state(explain(error), is_downloading=False)

    def _choose_folder(self) -> None:
        if folder := prompts.choose_folder(self, f"Folder That Holds {weights.FILE_NAME}", ""):
            try:
                weights.load_network(Path(folder, weights.FILE_NAME))
            except InputError as error:
                self._fail(error)
            else:
                self._settings.setValue(_FOLDER, folder)
                self.accept()

    def _show_state(self, message: str, *, is_downloading: bool) -> None:
        self.message.setText(message)
        self.progress.setVisible(is_downloading)
        self.download.setEnabled(not is_downloading)
        self.folder.setEnabled(not is_downloading)
        is_settled = is_downloading or stored_weights(self._settings)
        self.refuse.setText("Cancel" if is_settled else "Do &Without")
