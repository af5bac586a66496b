"""A real Dask scheduler and real workers, each a process of its own, on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

import texstudio as api
from tests.cli.support import (
    QUICK,
    assert_holds,
    names_in,
    posix_only,
    start,
    texstudio,
    wait_until,
)
from tests.support import grain, square
from texstudio import save
from texstudio.jobs import cluster

distributed = pytest.importorskip("distributed")


@pytest.fixture
def dask(folder):
    """Starts one of Dask's programs, in a working folder that is not the batch's."""
    (folder / "cluster").mkdir()
    with ExitStack() as stack:

        def launch(program, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *arguments]
            command += ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
            process = subprocess.Popen(command, cwd="cluster", stderr=subprocess.DEVNULL)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield launch


@pytest.fixture
def scheduler(dask):
    process = dask("scheduler", "--port=0", "--scheduler-file=scheduler.json")
    record = Path("cluster/scheduler.json")
    wait_until(lambda: record.exists() and record.read_text().endswith("}"))
    return process, json.loads(record.read_text())["address"]


def test_a_batch_outlives_a_killed_worker(dask, scheduler):
    _, address = scheduler
    workers = {
        name: dask(
            "worker", address, "--no-nanny", "--nthreads=1", f"--name={name}", "--local-directory=."
        )
        for name in ("first", "second")
    }
    Path("frames").mkdir()
    for number in range(10):
        save(grain((64, 80), seed=number), f"frames/{number}.png")
    Path("frames/bad.png").write_text("not a picture")

    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2)
        names = {at: each["name"] for at, each in client.scheduler_info()["workers"].items()}
        with start(f"inpaint frames --mask mask.png {QUICK} -o out --scheduler {address}") as batch:
            busy = []
            wait_until(
                lambda: (
                    busy.extend(at for at, tasks in client.processing().items() if tasks) or busy
                )
            )
            workers[names[busy[0]]].kill()
            assert len(list(Path("out").glob("*.png"))) < 10
            summary, errors = batch.communicate()
        assert len(client.nthreads()) == 1

    assert (batch.returncode, summary) == (1, "10 written to out, 1 failed.\n")
    assert "bad.png" in errors
    assert len(names_in("out")) == 10
    for number in range(10):
        expected = api.inpaint(
            grain((64, 80), seed=number), square((64, 80), 20, 30, 12), "gaussian"
        )
        assert_holds(f"out/{number}.png", expected)


def test_a_scheduler_that_dies_gets_one_line(frames, scheduler):
    process, address = scheduler
    with start(f"tile frames -o out --scheduler {address}") as batch:
        with distributed.Client(address, set_as_default=False) as client:
            wait_until(client.who_has)
        process.kill()
        (message,) = batch.communicate()[1].splitlines()
    assert batch.returncode == 2
    assert "is gone" in message


def test_a_scheduler_that_does_not_answer_gets_one_line(frames, monkeypatch, capsys):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{deaf.getsockname()[1]}"
        assert texstudio(f"tile frames -o out --scheduler {address}") == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert address in message


def test_without_dask_it_names_the_extra(frames, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert texstudio("tile frames -o out --scheduler unused") == 2
    assert "[dask]" in capsys.readouterr().err


@posix_only
def test_ctrl_c_gets_one_line(frames, scheduler):
    _, address = scheduler
    with start(f"tile frames -o out --scheduler {address}") as batch:
        with distributed.Client(address, set_as_default=False) as client:
            wait_until(client.who_has)
        os.killpg(batch.pid, signal.SIGINT)
        assert batch.communicate()[1] == "texstudio: Interrupted.\n"
    assert batch.returncode == 130
