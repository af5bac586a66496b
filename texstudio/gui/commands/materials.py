"""The menu that exports a material for a game engine."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu, QWidget

from texstudio.files.engines import ENGINES, engine_paths, export_material, standard_maps
from texstudio.files.materials import map_roles, split_variations, variation_paths
from texstudio.gui.dialogs import prompts
from texstudio.gui.model.view import View
from texstudio.gui.storage.store import Store
from texstudio.jobs.paths import variation_count
from texstudio.project.reframing import with_result
from texstudio.project.stack import Stack


def engine_menu(view: View, store: Store, window: QWidget) -> QMenu:
    def export(engine: str) -> None:
        view.healer.finish()
        result, names, document = view.result, view.names, view.document
        label, suffix = ENGINES[engine].label, ENGINES[engine].suffix or ".png"
        suggestion = store.folder / f"{Path(names[0]).stem}_{engine}{suffix}"
        path = prompts.file_to_write(window, f"Export for {label}", suggestion, {label: (suffix,)})
        if not path:
            return
        roles, count = map_roles(names), variation_count(result.recipe) if result else 1
        outputs = variation_paths(path, count)
        paths = [each for name in outputs for each in engine_paths(roles, name, engine).values()]
        taken = [each for each in paths if each != path and each.exists()]
        if taken and not prompts.may_replace(window, taken):
            return
        kept = partial(with_result, document.stack.base, document.retouches, result)

        def write() -> None:
            tiles = split_variations(Stack(*kept()).pictures, count)
            for maps, output in zip(tiles, outputs, strict=True):
                export_material(standard_maps(names, maps), output, engine)

        done = f"Exported {paths[0].name} and {len(paths) - 1} more files."
        store.in_background("Exporting…", write, lambda _: store.notices.hint(done))

    menu = QMenu(window)
    for name, engine in ENGINES.items():
        menu.addAction(f"{engine.label}…", partial(export, name))
    return menu
