import os
import signal
import sys
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.cli.support import ENDLESS, QUICK, names_in, posix_only, start, texstudio, wait_until
from tests.support import grain, square
from texstudio import InputError, save
from texstudio.__main__ import main
from texstudio.cli.interrupts import interruptible
from texstudio.cli.main import build_parser
from texstudio.cli.task_command import recipe_from
from texstudio.jobs import job
from texstudio.methods.parameters import as_typed
from texstudio.tasks.contract import Takes
from texstudio.tasks.registry import TASKS
from texstudio.tasks.resize import parse_size

FILL = "inpaint photo.png --mask mask.png"
DECLARED = [
    (task, method, parameter)
    for task in TASKS.values()
    for method in task.methods.values()
    for parameter in task.parameters(method).values()
]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("inpaitn photo.png", "Did you mean inpaint?"),
        ("gone.png", "no file or command named gone.png"),
        ("--bogus", "--help"),
        ("inpaint photo.png -o out.png", "--mask"),
        ("inpaint gone.png --mask mask.png -o out.png", "gone.png"),
        ("inpaint photo.png --mask gone.png -o out.png", "gone.png"),
        ("inpaint photo.png --mask-from-alpha -o out.png", "no transparency"),
        ("inpaint photo.png mask.png --mask gone.png -o out", "gone.png"),
        ("inpaint photo.png mask.png --mask mask.png -o out.png", "Name a folder"),
        (f"{FILL} -o out.png --method magic", "gaussian"),
        (f"{FILL} -o out.png --preset best {QUICK}", "As published"),
        (f"{FILL} -o out.png --seed -1", "seed"),
        (f"{FILL} -o out.png --set border", "KEY=VALUE"),
        (f"{FILL} -o out.png --set border=99999 {QUICK}", "99999"),
        (f"{FILL} -o out.png --set bored=1 {QUICK}", "border"),
        (f"{FILL} -o out.png --format tif", "for a folder"),
        (f"{FILL} -o out --format psd", ".png"),
        (f"{FILL} -o ''", "empty"),
        ("synthesize photo.png --size 512 -o out.png", "512x256"),
        ("synthesize photo.png --size 0x5 -o out.png", "width"),
        ("synthesize photo.png --size 60000x60000 -o out.png", "too large"),
        ("segment photo.png --exemplar photo.png -o out.png", "two or more"),
        ("methods magic", "gaussian"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(line, cause, capsys):
    assert texstudio(line) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message
    assert names_in(".") == ["mask.png", "photo.png"]


@pytest.mark.parametrize(
    "line",
    [
        f"{FILL} -o gone/out.png",
        f"{FILL} -o photo.png/out.png",
        f"{FILL} -o out.psd",
        f"{FILL} -o {'long' * 100}.png",
        "synthesize photo.png --size 17000x16 -o out.webp",
    ],
    ids=lambda line: line[-20:],
)
def test_an_output_that_cannot_be_written_is_found_before_the_work(line, monkeypatch):
    monkeypatch.setattr(job, "run", lambda *_, **__: (pytest.fail("It ran.") for _ in "x"))
    assert texstudio(line) == 2


def test_lack_of_memory_gets_one_line(monkeypatch, capsys):
    monkeypatch.setattr(job, "run", lambda *_, **__: bytearray(sys.maxsize))
    assert texstudio(f"{FILL} -o out.png") == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert "memory" in message


def test_a_name_cannot_steer_the_terminal(capsys):
    assert main(["tile", "\x1b[2Jtwo\nlines\udcff.png", "-o", "out.png"]) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert r"\x1b[2Jtwo\nlines\udcff.png" in message


@posix_only
@pytest.mark.parametrize(
    ("images", "output", "bar"),
    [("big.png", "out.png", "%|"), ("big.png big.tif", "out", "0 of 2")],
)
def test_a_terminal_shows_progress_and_ctrl_c_leaves_nothing(images, output, bar, folder):
    import termios

    for name in ("big.png", "big.tif"):
        save(grain((400, 400)), name)
    save(square((400, 400), 100, 100, 150), "mask.png")
    before = set(folder.rglob("*.*"))
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    with start(
        f"inpaint {images} --mask mask.png {ENDLESS} -o {output}", stderr=terminal
    ) as process:
        os.close(terminal)
        shown = b""
        while shown.count(bar.encode()) < 3:
            shown += os.read(screen, 4096)
        os.killpg(process.pid, signal.SIGINT)
        with suppress(OSError):  # Once every process has let go of the terminal.
            while more := os.read(screen, 4096):
                shown += more
    os.close(screen)
    assert process.returncode == 130
    assert shown.endswith(b"texstudio: Interrupted.\r\n")
    assert shown.count(b"\n") == 1
    assert set(folder.rglob("*.*")) == before


def test_ctrl_c_is_not_lost_where_python_ignores_errors(monkeypatch):
    class Interrupted:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    def work():
        with interruptible():
            Interrupted()
            wait_until(lambda: False)

    monkeypatch.setattr(sys, "unraisablehook", sys.unraisablehook)
    with pytest.raises(KeyboardInterrupt):
        work()


in_one_folder = settings(suppress_health_check=list(HealthCheck), max_examples=120)


def parsed(task, method, *words):
    mask = ["--mask", "m"] * (Takes.HOLE in task.takes)
    options = build_parser().parse_args([task.name, "a", "-o", "b", *mask, *words])
    options.method = method.name
    return recipe_from(options)


@in_one_folder
@given(st.sampled_from(DECLARED), st.data())
def test_every_allowed_value_is_read_back_exactly(declared, data):
    task, method, parameter = declared
    low, high = parameter.limits
    value = data.draw(
        {
            bool: st.booleans,
            str: lambda: st.sampled_from(parameter.choices),
            int: lambda: st.integers(int(low), int(high)),
            float: lambda: st.floats(low, high),
        }[type(parameter.default)]()
    )
    recipe = parsed(task, method, "--set", f"{parameter.name}={as_typed(value)}")
    assert recipe.parameters == {parameter.name: value}


@in_one_folder
@given(
    st.sampled_from(DECLARED),
    st.sampled_from(["--set", "--seed", "--preset", "--size", "--by"]),
    st.text() | st.floats().map(str) | st.integers().map(str) | st.just("9" * 5000),
)
def test_any_text_is_refused_or_within_limits(declared, flag, text):
    task, method, parameter = declared
    prefix = f"{parameter.name}=" * (flag == "--set")
    try:
        recipe = parsed(task, method, f"{flag}={prefix}{text}")
    except InputError:
        return
    assert recipe.seed >= 0
    for name, value in recipe.parameters.items():
        low, high = task.parameter(method, name).limits
        assert isinstance(value, bool | str) or low <= value <= high


@in_one_folder
@given(st.integers(0, 10**9), st.sampled_from("xX×"), st.integers(0, 10**9))
def test_a_size_is_read_back(width, times, height):
    assert parse_size(f"{width}{times}{height}") == {"width": width, "height": height}
