import threading

import pytest

from texstudio.gui.worker import Worker


@pytest.fixture
def worker(qapp):
    worker = Worker()
    yield worker
    worker.shut_down()
    assert not worker.isRunning()


def test_a_slow_view_skips_items_but_gets_the_last(worker):
    seen = []
    worker.stream(
        lambda: (n for n in range(10_000)), seen.append, seen.append, lambda: seen.append("done")
    )
    worker.wait()
    worker.finish()
    assert seen == [9_999, "done"]


def test_work_runs_in_order_on_another_thread_and_reports_on_this_one(worker):
    seen = []
    for number in range(50):
        worker.call(
            lambda number=number: (number, threading.get_ident()),
            lambda result: seen.append((*result, threading.get_ident())),
            seen.append,
        )
    worker.finish()
    assert [number for number, _, _ in seen] == list(range(50))
    assert all(there != here == threading.get_ident() for _, there, here in seen)


@pytest.mark.parametrize("error", [RuntimeError("lost"), MemoryError(), StopIteration()])
def test_every_exception_is_reported_and_the_worker_goes_on(worker, error):
    def fail():
        raise error

    errors, results = [], []
    worker.call(fail, results.append, errors.append)
    worker.call(lambda: 1, results.append, errors.append)
    worker.finish()
    assert error in (errors[0], errors[0].__cause__)
    assert results == [1]


def test_a_pause_holds_the_generator_and_cancelling_closes_it_unheard(worker):
    began, paused, made, heard = threading.Event(), threading.Event(), [], []

    def endless():
        try:
            began.set()
            paused.wait()
            while True:
                made.append("item")
                yield
        finally:
            made.append("closed")

    request = worker.stream(endless, heard.append, heard.append, lambda: heard.append("done"))
    began.wait()
    request.set_paused(True)
    paused.set()
    assert not worker.wait(50)
    request.cancel()
    worker.finish()
    assert (made, heard) == (["item", "closed"], [])
