"""Gets the selection network: asks once, and shows the download."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QProgressDialog, QWidget

from texstudio.analysis.objects import weights
from texstudio.gui.dialogs import prompts
from texstudio.gui.model.notices import explain
from texstudio.gui.model.toolbox import Toolbox
from texstudio.gui.widgets.actions import Command, Handlers, toggle
from texstudio.gui.widgets.basic import progress_bar

_FOLDER, _WAS_ASKED = "selection/folder", "selection/asked"
_WHERE = f"Choose the Folder That Holds {weights.FILE_NAME}"
_OFFER = (
    "Objects are found best by a neural network, Meta’s SAM 2.1 tiny (Apache 2.0). It is a "
    f"download of {weights.SIZE / 1e6:.0f} MB from huggingface.co, and your pictures stay on "
    "this computer.\n\nWithout it, objects are told from their surroundings by colour."
)


def selection_commands(toolbox: Toolbox, settings: QSettings, parent: QWidget) -> Handlers:
    selecting = toolbox.controller.selecting

    def stored() -> Path | None:
        folder = settings.value(_FOLDER)
        path = Path(str(folder), weights.FILE_NAME) if folder else weights.weights_path()
        return path if path.is_file() else None

    def find_weights() -> Path | None:
        if not (stored() or settings.value(_WAS_ASKED) or weights.is_offline()):
            offer()
        return stored()

    def offer() -> None:
        text = _OFFER + (f"\n\nYou have it, as {path}." if (path := stored()) else "")
        answer = prompts.ask(parent, text, "&Download", "Use a &Folder…", "Do Without")
        settings.setValue(_WAS_ASKED, True)
        if answer is prompts.Answer.YES:
            download()
        elif answer is prompts.Answer.NO and (folder := prompts.choose_folder(parent, _WHERE, "")):
            weights.load_network(Path(folder, weights.FILE_NAME))
            settings.setValue(_FOLDER, folder)

    def download() -> None:
        dialog = QProgressDialog("Downloading the selection network…", "Cancel", 0, 0, parent)
        dialog.setWindowTitle("Selection Network")
        dialog.setBar(progress_bar())
        dialog.setRange(0, 101)  # It would close itself at its maximum, before the hash is checked.
        dialog.setMinimumWidth(380)
        request = selecting.downloader.stream(
            partial(weights.download, weights.weights_path()),
            lambda progress: dialog.setValue(int(100 * progress.fraction)),
            lambda _: dialog.reject(),
            dialog.accept,
        )
        if dialog.exec() and request.ended:
            settings.remove(_FOLDER)
        request.cancel()
        dialog.deleteLater()
        if request.error:
            prompts.ask(parent, explain(request.error), "Close")

    selecting.find_weights = find_weights
    return {"network": Command(offer, needs_picture=False), "box": toggle(toolbox, "box")}
