"""The views that look into a run: the outline, the change, the uncertainty and the model."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtGui import QColor

import texstudio
from tests.support import square
from texstudio.gui import theme
from texstudio.gui.bench.exporting import draw_figure
from texstudio.gui.bench.model_view import ModelView
from texstudio.gui.bench.panels import Arrangement, panel_of
from texstudio.gui.display.heat import HEAT
from texstudio.methods.registry import METHODS
from texstudio.records.findings import Figure, Labels
from texstudio.records.marks import MASK, SCRIBBLES
from texstudio.records.progress import Progress

HOLE = square((96, 128), 30, 40, 20)


def rgb(colour):
    return QColor(colour).getRgb()[:3]


def heat_at(user, x, y):
    """How far along the legend the colour on the screen is, from 0 to 1."""
    user.settle()
    return [rgb(int(each)) for each in HEAT].index(user.colour_at(x, y)) / (len(HEAT) - 1)


def test_the_hole_is_ringed_from_outside_only_while_scrubbing(masked):
    def ring():
        return np.nonzero((masked.screen() == rgb(theme.MARK_COLOURS[MASK])).all(axis=2))

    masked.run()
    assert not ring()[0].size
    masked.press(",")
    rows, columns = ring()
    first, last = masked.place(40, 30), masked.place(60, 50)
    assert (columns.min(), rows.min()) == pytest.approx((first.x(), first.y()), abs=1.5)
    assert (columns.max(), rows.max()) == pytest.approx((last.x(), last.y()), abs=1.5)
    assert masked.colour_at(40, 30) == (96, 96, 96)
    masked.press(".")
    assert not ring()[0].size


@pytest.mark.parametrize(("steps", "change"), [(4, 32 / 255), (64, 2 / 255)])
def test_the_change_is_drawn_on_the_legends_logarithmic_scale(masked, picture, steps, change):
    masked.studio.tuning.set_value("steps", steps)
    masked.run()
    masked.press("Shift+D")
    assert heat_at(masked, 50, 40) == pytest.approx(1 + np.log10(change) / 3, abs=0.01)
    assert f"since Gibbs sampling, sweep {steps - 1} of" in masked.window.workbench.heat.title
    assert masked.colour_at(20, 70) == tuple(picture[70, 20])
    masked.run("Shift+D")
    assert masked.colour_at(50, 40) == (128, 128, 128)


def test_the_uncertainty_follows_the_mask_the_settings_and_the_method(masked):
    layer = masked.window.workbench.heat
    masked.press("Shift+U")
    assert heat_at(masked, 50, 49) == pytest.approx(1, abs=0.01)
    assert heat_at(masked, 50, 40) == pytest.approx(0.5, abs=0.05)
    assert layer.heat.ticks == ("0%", "2.5%", "5%")
    masked.studio.tuning.set_value("level", 1.0)
    masked.mark_box(40, 50, 60, 70)
    assert heat_at(masked, 50, 49) == pytest.approx(0.5, abs=0.05)
    assert layer.heat.ticks[-1] == "10%"
    masked.choose(masked.sidebar.methods, "chooser")
    assert (layer.heat, "Puppet" in layer.title) == (None, True)
    masked.run()
    assert layer.heat.ticks[-1] == "2.5%"
    masked.choose(masked.sidebar.methods, "puppet")
    masked.run("Ctrl+D")
    assert (layer.heat, "mask is empty" in layer.title) == (None, True)


def open_model(user):
    user.run("Ctrl+I")
    return user.window.findChild(ModelView)


def test_the_model_view_exports_the_arrays_that_learn_returns(masked, picture, answers, tmp_path):
    masked.studio.tuning.set_value("level", 0.75)
    view = open_model(masked)
    assert [each.title.text for each in view.board.views.values()] == ["Mean", "Levels"]
    answers["file_to_write"] = tmp_path / "model.svg"
    masked.click(view.save)
    masked.settle()
    assert ">Levels<" in (tmp_path / "model.svg").read_text()
    answers["file_to_write"] = tmp_path / "model.npz"
    masked.click(view.export)
    masked.settle()
    expected = texstudio.learn(picture, "puppet", source=~HOLE, level=0.75)
    with np.load(tmp_path / "model.npz") as saved:
        np.testing.assert_equal(dict(saved), expected)


def test_the_model_view_opens_over_a_paused_run_and_explains_a_refusal(masked):
    masked.press("Ctrl+D")
    masked.mark_box(5, 0, 128, 96)
    masked.press("Shift+Return", "Ctrl+I")
    view = masked.window.findChild(ModelView)
    masked.wait_until(lambda: "too small" in view.board.heading.text)
    assert not view.export.isEnabled()
    assert masked.runner.is_paused
    view.reject()


def test_the_model_view_shows_a_segmentations_errors(user):
    errors = np.random.default_rng(0).random((2, 96, 128), np.float32)
    found = Progress(None, 1.0, finding=Labels(errors.argmin(axis=0), errors))
    METHODS["puppet"] = replace(METHODS["puppet"], segment=lambda *_: iter([found]))
    user.choose(user.sidebar.tasks, "segment")
    user.mark_box(5, 5, 25, 25)
    user.click(user.options.targets[SCRIBBLES[2]])
    user.mark_box(90, 5, 110, 25)
    user.run()
    view = open_model(user)
    _, second = view.board.views.values()
    assert second.title.text == "Error of Texture 3"
    np.testing.assert_array_equal(second.image.image, errors[1])
    view.reject()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("fill", [0.0, -2.0, np.nan, np.inf, None])
def test_any_figure_can_be_drawn(themed, fill):
    kinds = [
        *[("picture", shape) for shape in [(1, 1), (3, 2000), (9, 9, 2), (9, 9, 7)]],
        *[(kind, shape) for kind in ("curves", "log curves") for shape in [(1,), (9, 30)]],
        ("signed", (3, 3)),
        ("atoms", (5, 4, 4, 2)),
    ]
    rng, panels = np.random.default_rng(0), []
    for kind, shape in kinds:
        values = rng.normal(size=shape) if fill is None else np.full(shape, fill)
        panels.append(panel_of(Figure(f"{kind} {shape}", "", kind, values)))
    drawing = draw_figure([panels], "", Arrangement(), is_vector=True).decode()
    assert all(panel.title in drawing for panel in panels)
