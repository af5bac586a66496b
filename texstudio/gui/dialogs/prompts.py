"""Modal questions and file dialogs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from enum import Enum, auto
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QInputDialog,
    QMessageBox,
    QToolButton,
    QWidget,
)

from texstudio import __version__
from texstudio.files.formats import READ_SUFFIXES, WRITABLE
from texstudio.files.project.contents import SUFFIX
from texstudio.gui import theme
from texstudio.gui.widgets.basic import label
from texstudio.gui.widgets.editors import NumberEditor, option
from texstudio.gui.widgets.layout import column
from texstudio.resources.licences import describe_licences

Kinds = Mapping[str, Sequence[str]]
"""Names of file formats, with their suffixes."""
PICTURES: Kinds = {kind.name: kind.suffixes for kind in WRITABLE}
MASKS: Kinds = {name: PICTURES[name] for name in ("PNG", "TIFF", "BMP")}
LAYERED: Kinds = {"Photoshop, with layers": (".psd",), "OpenRaster, with layers": (".ora",)}
TRANSPARENT: Kinds = {kind.name: kind.suffixes for kind in WRITABLE if "alpha" in kind.holds}
PROJECTS: Kinds = {"Texture Studio project": (SUFFIX,)}

_Dialog = TypeVar("_Dialog", bound=QDialog)
_DIALOG_ICONS = {
    "backButton": "arrow-left",
    "forwardButton": "arrow-right",
    "toParentButton": "arrow-up",
    "newFolderButton": "folder-plus-outline",
    "listModeButton": "view-column-outline",
    "detailModeButton": "view-list-outline",
}
_Role, _Button = QMessageBox.ButtonRole, QDialogButtonBox.StandardButton
_QUALITY_HELP = "Auto matches a picture that was opened in this format, and is otherwise high."
_QUALITY = replace(option(0, "Quality", _QUALITY_HELP, (0, 100)), zero="Auto")


class Answer(Enum):
    YES = auto()
    NO = auto()
    CANCEL = auto()


@contextmanager
def _disposing(dialog: _Dialog) -> Iterator[_Dialog]:
    try:
        yield dialog
    finally:
        dialog.deleteLater()


def _file_dialog(parent: QWidget, title: str, folder: Path, filters: Iterable[str]) -> QFileDialog:
    """Make a file dialog. Qt's fallback dialog needs a larger size and light icons."""
    dialog = QFileDialog(parent, title, str(folder), ";;".join(filters))
    dialog.resize(820, 500)
    for tool in dialog.findChildren(QToolButton):
        if name := _DIALOG_ICONS.get(tool.objectName()):
            tool.setIcon(theme.icon(name))
    return dialog


def _filter(name: str, suffixes: Sequence[str]) -> str:
    return f"{name} ({' '.join(f'*{suffix}' for suffix in suffixes)})"


def files_to_open(
    parent: QWidget, title: str, folder: Path, *, projects: bool, several: bool = False
) -> list[Path]:
    """With ``projects``, several files may be chosen too: a material's maps."""
    suffixes = [*READ_SUFFIXES, *[SUFFIX] * projects]
    # Some desktops match suffixes case-sensitively, and cameras write them in capitals.
    suffixes += [each.upper() for each in suffixes]
    known = _filter("Pictures and projects" if projects else "Pictures", suffixes)
    with _disposing(_file_dialog(parent, title, folder, [known, "All files (*)"])) as dialog:
        dialog.setOption(dialog.Option.HideNameFilterDetails)
        dialog.setFileMode(
            dialog.FileMode.ExistingFiles if projects or several else dialog.FileMode.ExistingFile
        )
        return [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []


def file_to_write(parent: QWidget, title: str, suggestion: Path, kinds: Kinds) -> Path | None:
    """A name with no suffix gets the chosen format's, before the dialog asks about replacing."""
    filters = {_filter(name, suffixes): suffixes for name, suffixes in kinds.items()}
    with _disposing(_file_dialog(parent, title, suggestion.parent, filters)) as dialog:
        dialog.setAcceptMode(dialog.AcceptMode.AcceptSave)
        for text, suffixes in filters.items():
            if suggestion.suffix.lower() in suffixes:
                dialog.selectNameFilter(text)
        dialog.selectFile(suggestion.name)
        dialog.setDefaultSuffix(suggestion.suffix)
        dialog.filterSelected.connect(lambda text: dialog.setDefaultSuffix(filters[text][0]))
        return Path(dialog.selectedFiles()[0]) if dialog.exec() else None


def choose_folder(parent: QWidget, title: str, start: str) -> str:
    return QFileDialog.getExistingDirectory(parent, title, start)


def ask(parent: QWidget, text: str, yes: str, no: str = "", cancel: str = "") -> Answer:
    with _disposing(QMessageBox(parent, textFormat=Qt.TextFormat.PlainText, text=text)) as box:
        box.setWindowTitle("Texture Studio")
        offered = (
            (yes, _Role.AcceptRole, Answer.YES),
            (no, _Role.DestructiveRole, Answer.NO),
            (cancel, _Role.RejectRole, Answer.CANCEL),
        )
        answers = {box.addButton(word, role): answer for word, role, answer in offered if word}
        box.setDefaultButton(next(iter(answers)))
        box.exec()
        clicked = (answer for each, answer in answers.items() if each is box.clickedButton())
        return next(clicked, Answer.CANCEL)


def ask_to_save(parent: QWidget, name: str) -> Answer:
    text = (
        f"Save your work on {name} as a project?\n\nIf not, you will lose the retouches, "
        "the results and the mask."
    )
    return ask(parent, text, "&Save", "&Discard", "Cancel")


def ask_to_export_sequence(parent: QWidget) -> Answer:
    text = "Export the sequence?\n\nIf not, you will lose the retouches of its frames."
    return ask(parent, text, "&Export…", "&Discard", "Cancel")


def may_replace_frames(parent: QWidget, count: int) -> bool:
    text = f"That folder already has {count} of these frames. Replace them?"
    return ask(parent, text, "&Replace", cancel="Cancel") is Answer.YES


def ask_to_recover(parent: QWidget, time: datetime) -> Answer:
    text = (
        "Texture Studio did not close normally.\n\n"
        f"Recover the work that was unsaved on {time:%d %B at %H:%M}?"
    )
    return ask(parent, text, "&Recover", "&Discard", "Later")


def ask_about_conflict(parent: QWidget, name: str) -> Answer:
    """YES replaces the file, and NO asks for another name."""
    text = f"Another window or program has changed {name}.\n\nReplacing it loses those changes."
    answer = ask(parent, text, "Save Under Another &Name…", "&Replace", "Cancel")
    return {Answer.YES: Answer.NO, Answer.NO: Answer.YES}.get(answer, answer)


def ask_quality(parent: QWidget, format_name: str) -> int | None:
    """Return a quality from 1 to 100, 0 for the automatic one, or None if the user cancels."""
    with _disposing(QDialog(parent)) as dialog:
        dialog.setWindowTitle(f"{format_name} Quality")
        editor = NumberEditor(_QUALITY)
        editor.edited.connect(editor.show_value)
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        buttons.accepted.connect(dialog.accept)
        buttons.rejected.connect(dialog.reject)
        parts = editor, label(_QUALITY.help, "small", wrap=True), buttons
        dialog.setLayout(column(*parts, spacing=10, margins=(16, 16, 16, 12)))
        return round(editor.field.value()) if dialog.exec() else None


def may_lose(parent: QWidget, name: str, losses: Sequence[str]) -> bool:
    text = "\n".join([f"Replace {name}? It was not opened as it is stored:\n", *losses])
    return ask(parent, text, "&Replace", cancel="Cancel") is Answer.YES


def may_replace(parent: QWidget, paths: Sequence[Path]) -> bool:
    text = "\n".join(["Replace these other maps too?\n", *(path.name for path in paths)])
    return ask(parent, text, "&Replace", cancel="Cancel") is Answer.YES


def ask_pixels(parent: QWidget, title: str, value: int, most: int) -> int | None:
    pixels, accepted = QInputDialog.getInt(parent, title, "By how many pixels?", value, 1, most)
    return pixels if accepted else None


def ask_name(parent: QWidget, title: str) -> str:
    name, accepted = QInputDialog.getText(parent, title, "Name")
    return name.strip() if accepted else ""


def about(parent: QWidget) -> None:
    text = (
        f"Texture Studio {__version__}\n\n"
        "Texture inpainting and synthesis, under the MIT licence. It is built on:\n\n"
        f"{describe_licences()}\n\nObjects are selected by Meta’s SAM 2.1 (Apache 2.0)."
    )
    ask(parent, text, "Close")
