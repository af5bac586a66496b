"""The document, with no window."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from texstudio import Picture
from texstudio.files.project.contents import MAX_RESULTS, Contents
from texstudio.gui.model.document import Document
from texstudio.gui.model.runs import recording
from texstudio.project import shapes
from texstudio.project.history import History
from texstudio.project.results import bytes_in
from texstudio.records.marks import MASK, SCRIBBLES, SOURCE, PackedMarks
from texstudio.records.recipe import Recipe


def document_of(height, width):
    document = Document()
    pixels = np.random.default_rng(0).integers(0, 256, (height, width, 3), np.uint8)
    document.open(Contents(("a.png",), (Picture(pixels),), PackedMarks((height, width), {})))
    return document


def paint(document, start, end, radius=5, **bits):
    with document.editing("brush"):
        document.paint(shapes.stroke(start, end, (radius, radius), document.shape), **bits)


def run(document, task="inpaint", **parameters):
    recipe = Recipe(task, "puppet", parameters, 0)
    *_, last = recording.record(recipe, document.pictures, document.packed_marks, None)
    return last


POINTS = st.tuples(st.floats(-50, 600), st.floats(-50, 350))
BITS = st.sampled_from([0, MASK, SOURCE, SCRIBBLES[-1]])


@given(st.lists(st.tuples(POINTS, POINTS, BITS, BITS), max_size=6))
def test_undo_and_redo_pass_through_every_state(strokes):
    document = document_of(300, 520)
    states = [document.marks.copy()]
    for start, end, add, remove in strokes:
        paint(document, start, end, 20, add=add, remove=remove)
        if (document.marks != states[-1]).any():
            states.append(document.marks.copy())
    for state in reversed(states[:-1]):
        document.undo()
        np.testing.assert_array_equal(document.marks, state)
    assert not document.history.undo_label
    assert not document.is_modified
    for state in states[1:]:
        document.redo()
        np.testing.assert_array_equal(document.packed_marks.unpack(), state)


def test_undo_holds_only_what_a_stroke_and_a_kept_fill_changed(gate):
    document = document_of(1500, 2000)
    paint(document, (500, 500), (540, 540), add=MASK)
    document.add(run(document).latest)
    document.keep()
    assert document.history.nbytes < document.maps[0].nbytes / 200


def test_undo_drops_its_oldest_steps_beyond_its_budget():
    document = document_of(100, 100)
    document.history = History(budget=1000)
    document.set_saved_at(document.history.position)
    for y in range(0, 100, 2):
        paint(document, (0, y), (100, y), 0.5, add=MASK)
        assert document.history.nbytes <= 1000
    while document.history.undo_label:
        document.undo()
    assert document.marks[0].all()
    assert not document.marks[97:].any()
    assert document.is_modified


def test_results_are_bounded_and_runs_in_a_row_are_one_undo(gate):
    document = document_of(40, 40)
    paint(document, (20, 20), (20, 20), add=MASK)
    results = [run(document).latest for _ in range(MAX_RESULTS + 2)]
    for result in results:
        document.add(result)
    assert document.results == tuple(results[2:])
    document.undo()
    assert document.shown is None
    assert document.has(MASK)
    document.redo()
    assert document.shown is results[-1]


@pytest.mark.parametrize("budget", [2**30, 200_000, 1])
def test_the_timeline_stays_in_its_budget_and_keeps_the_early_iterations(gate, monkeypatch, budget):
    monkeypatch.setattr(recording, "TIMELINE_BYTES", budget)
    last = run(document_of(40, 40), "synthesize", steps=700, width=50, height=50)
    kept, one = last.frames[:-1], bytes_in(last.latest.step)
    assert last.frames[-1] is last.latest
    assert len(last.frames) <= recording.MAX_FRAMES
    assert bytes_in(*(frame.step for frame in kept)) <= max(budget, one)
    expected = {2**30: {*range(1, 100), *range(100, 700, 10)}, 200_000: {*range(1, 11)}, 1: {1}}
    assert {frame.step.phase_iteration for frame in kept} >= expected[budget]
    assert len(last.latest.step.traces[0].readings) == 700
