"""Every menu, with each command's text, keys, icon and tooltip. None is a separator."""

import sys
from collections.abc import Iterable

from texstudio.gui.model.toolbox import Tool
from texstudio.gui.model.tuning import offered_tasks
from texstudio.gui.widgets.actions import Item

SEQUENCE_MENU = "Se&quence"
_LAYOUT_TIP = "Draws planes in blue, contours in amber, and a ring where pixels were copied from."
_RANGE_TIP = "Applies the mask, or else the selected retouch, to each frame along the motion."
_FILE = (
    Item("open", "&Open…", "Ctrl+O", "folder-open-outline"),
    Item("open_alone", "Open Without Other Maps…", "Ctrl+Shift+O"),
    Item("open_sequence", "Open as Seque&nce", "Ctrl+Alt+O", tip="Adds files numbered like it."),
    Item("recent", "Open &Recent"),
    Item("samples", "Open Sa&mple"),
    Item("examples", "Open Example from a &Paper"),
    Item("previous_picture", "Previous Picture or Frame", "Alt+Left", "skip-previous"),
    Item("next_picture", "Next Picture or Frame", "Alt+Right", "skip-next"),
    None,
    Item("save", "&Save Project", "Ctrl+S"),
    Item("save_as", "Save Project &As…", "Ctrl+Shift+S"),
    None,
    Item("overwrite", "Save &Back to the Picture’s File", "Ctrl+Alt+S"),
    Item("export", "&Export…", "Ctrl+E", "export-variant", "Saves the picture, flat or as layers."),
    Item("export_engine", "Export for En&gine"),
    Item("export_retouches", "Export Retouches Alone…", "Ctrl+Alt+E"),
    Item("batch", "Apply to &Folder…", "Ctrl+Shift+F"),
    None,
    Item("close", "&Close", "Ctrl+W"),
    Item("quit", "&Quit", "Ctrl+Q"),
)
_EDIT = (
    Item("undo", "&Undo", "Ctrl+Z", "undo"),
    Item("redo", "&Redo", "Ctrl+Shift+Z Ctrl+Y", "redo"),
    None,
    Item("copy", "&Copy Picture", "Ctrl+C"),
    Item("paste", "&Paste as New Picture", "Ctrl+V"),
    None,
    Item("older_retouch", "Select Older Retouch", "Alt+["),
    Item("newer_retouch", "Select Newer Retouch", "Alt+]"),
    Item("hide_retouch", "Hide or Show Retouch", "Ctrl+,"),
    Item("edit_mask", "Edit Retouch’s Mask", "Ctrl+Shift+K", "pencil-outline"),
    Item("redo_retouch", "Redo Retouch with These Settings", "Ctrl+Alt+R"),
    Item("delete_retouch", "Delete Retouch", "Backspace", "delete-outline"),
    None,
    Item("offset", "Offset by &Half", "Ctrl+Shift+T", tip="Brings the seams to the middle."),
    None,
    Item("copy_command", "Copy as Co&mmand", "Ctrl+Shift+C"),
    Item("copy_python", "Copy as P&ython", "Ctrl+Shift+P"),
)
_TOOL_OPTIONS = (
    Item("stop_copying", "Stop Copying from the Marked Place", "Alt+Shift+J"),
    Item("smaller", "Smaller Brush", "["),
    Item("larger", "Larger Brush", "]"),
    Item("next_target", "Paint in the Next Colour", "N"),
    Item("subtract", "Subtract Shapes", "X"),
    Item("contiguous", "Contiguous Wand", "Shift+W"),
    Item("box", "Draw a Box Round Objects", "Shift+Q"),
)
_MASK = (
    Item("clear", "&Clear", "Ctrl+D"),
    Item("clear_source", "Clear the Source", "Alt+Shift+S", tip="Lets runs use the whole picture."),
    Item("invert", "&Invert", "Ctrl+Shift+I"),
    Item("grow", "&Grow…", "Ctrl+G"),
    Item("shrink", "S&hrink…", "Ctrl+Shift+G"),
    None,
    Item("from_alpha", "From &Transparency", "Ctrl+T"),
    Item("load_mask", "&Load…", "Ctrl+L"),
    Item("save_mask", "&Save…", "Ctrl+Shift+L"),
    None,
    Item("network", "Selection Network…", "Alt+Shift+Q", tip="Downloads what finds objects."),
    None,
    Item("find_planes", "Look for &Planes", "Shift+V", tip="Lets Automatic follow perspective."),
    Item("remove_plane", "Remove Plane", "Alt+Shift+V"),
    Item("remove_guides", "Remove Guides", "Alt+Shift+G"),
)
_SETTINGS = (
    Item("link_files", "Add Frames or Exemplar Files…", "Ctrl+Shift+A"),
    Item("next_method", "Next Method", "Ctrl+Right"),
    Item("take_over", "Tune This Method by Hand", "Ctrl+U", tip="Starts from what was chosen."),
    None,
    Item("save_preset", "Save Preset…", "Ctrl+P"),
    Item("delete_preset", "Delete Preset", "Ctrl+Shift+Del"),
    Item("reset", "Reset Settings", "Ctrl+Shift+R"),
)
_RUN = (
    Item("run", "&Run", "Return Enter", "play"),
    Item("run_paused", "Run Step by Step", "Shift+Return Shift+Enter", tip="Starts paused."),
    Item("run_whole", "Run on the &Whole Mask", "Alt+Return", tip="Fills every hole afresh."),
    Item("fill_mask", "&Fill the Mask", "Ctrl+Shift+Return", "auto-fix", "Goes on to Fill."),
    Item("new_seed", "Run with a &New Seed", "R", "dice-5-outline"),
    Item("pause", "&Pause", "K", "pause"),
    Item("stop", "&Stop", "Esc", "stop", "Stops the run and keeps its last step."),
    None,
    Item("live", "&Live", "Ctrl+R", tip="Runs again after each stroke or change of a setting."),
    Item("contact_sheet", "&Contact Sheet…", "Ctrl+K", tip="Compares seeds, methods or settings."),
    None,
    Item("keep", "&Keep Result", "Ctrl+Return Ctrl+Enter", "check", "Applies it to the picture."),
)
_RESULTS = (
    Item("previous_result", "Previous Result", "PgUp"),
    Item("next_result", "Next Result", "PgDown"),
    Item("remove_result", "Remove Result", "Del"),
    None,
    Item("compare", "Compare with Original", "C", "compare", "Drag the wipe to compare."),
    Item("set_reference", "Compare Others with This", "Shift+C"),
    None,
    Item("replay", "Replay the Run", "/", "play-outline"),
    Item("play_slowly", "Play Slowly", "Shift+K", "tortoise", "Shows two iterations a second."),
    Item("previous_step", "Previous Step", ",", "chevron-left"),
    Item("next_step", "Next Step", ".", "chevron-right", "Advances a paused run by one iteration."),
    Item("use_step", "Use This Step", "U", tip="Makes the step on view a result."),
    None,
    Item("export_figure", "Export Figure…", "Ctrl+Alt+F", tip="Saves the dock as PNG or SVG."),
    Item("export_metrics", "Export Metrics…", "Ctrl+Alt+M", tip="Saves the curves as CSV."),
    Item("export_map", "Export Map…", "Ctrl+Alt+U", tip="Saves the change or the uncertainty."),
    Item("animation", "Export Animation…", "Ctrl+Shift+E", "filmstrip"),
)
_SEQUENCE = (
    Item("play_sequence", "&Play the Range", "Shift+Space", "play-pause"),
    None,
    Item(
        "clean_range", "&Clean the Range", "Ctrl+Alt+C", tip="Finds and fills dirt and scratches."
    ),
    Item("retouch_range", "&Retouch the Range", "Ctrl+Alt+Return", tip=_RANGE_TIP),
    Item("stop_range", "&Stop Working", "Shift+Esc"),
    Item("undo_range", "&Undo in All Frames", "Ctrl+Alt+Z"),
    None,
    Item("export_sequence", "&Export Sequence…", "Ctrl+Alt+Shift+E"),
)
_VIEW = (
    Item("zoom_in", "Zoom In", "Ctrl++ Ctrl+="),
    Item("zoom_out", "Zoom Out", "Ctrl+-"),
    Item("fit", "Fit", "Ctrl+0"),
    Item("actual_size", "100%", "Ctrl+1"),
    None,
    # A shortcut cannot tell when its key is released, so the window watches this key itself.
    Item("original", "Show Original\tHold \\"),
    Item("marks", "Show Mask and Overlays", "H", "eye-outline"),
    Item("layout", "Show What Was Found", "Shift+H", tip=_LAYOUT_TIP),
    Item("tiled", "Tiled View", "T", "view-grid-outline", "Strokes and fills wrap in this view."),
    Item("spots", "Reveal Spots", "Ctrl+Alt+V", tip="Makes faint sensor dust stand out."),
    Item("lit", "Lit Preview", "Shift+L", "white-balance-sunny", "Drag the lamp to move it."),
    Item("results", "Show Results and Timeline", "Ctrl+J"),
    None,
    Item("plots", "Plots", "F2", "chart-line", "Opens the dock, with a curve for each metric."),
    Item("side_by_side", "Side by Side", "F3", tip="Compares results under one zoom."),
    Item("live_model", "Live Model", "F4", tip="Shows the model at each iteration."),
    Item("enlarge_dock", "Enlarge the Dock", "Shift+F2", "arrow-expand"),
    Item("change", "Show Change Since Last Step", "Shift+D", "delta"),
    Item("uncertainty", "Show Uncertainty", "Shift+U"),
    Item("model", "&Model…", "Ctrl+I", tip="Shows what the method learns, and exports it."),
    None,
    # Qt calls the Command key Ctrl, and macOS keeps Command+M to minimise a window.
    Item("next_map", "Next Map", "Ctrl+Shift+M" if sys.platform == "darwin" else "Ctrl+M"),
    Item("brighter", "Raise Exposure", "Alt+Up"),
    Item("darker", "Lower Exposure", "Alt+Down"),
)
_HELP = (
    Item("shortcuts", "&Keyboard Shortcuts", "F1"),
    Item("about", "&About Texture Studio", "Ctrl+F1"),
)


def menus(tools: Iterable[Tool]) -> dict[str, tuple[Item | None, ...]]:
    tool_items = (Item(tool.name, tool.label, tool.keys, tool.icon, tool.hint) for tool in tools)
    task_items = (
        Item(f"task_{task.name}", task.label.title(), f"Alt+{key}")
        for key, task in zip("1234567890-=", offered_tasks(), strict=False)
    )
    return {
        "&File": _FILE,
        "&Edit": _EDIT,
        "T&ools": (*tool_items, None, *_TOOL_OPTIONS),
        "&Mask": _MASK,
        "&Task": (*task_items, None, *_SETTINGS),
        "&Run": _RUN,
        "Re&sults": _RESULTS,
        SEQUENCE_MENU: _SEQUENCE,
        "&View": _VIEW,
        "&Help": _HELP,
    }
