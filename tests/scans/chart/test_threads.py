"""Sentences side by side give what they give one by one."""

import threading

import pytest

from grammardsl.scans.chart import threads


@pytest.fixture(autouse=True)
def two_threads_at_once(monkeypatch):
    monkeypatch.setattr(threads, "_ALONE_SECONDS", -1)
    monkeypatch.setattr(threads, "_threads", lambda: 2)


def test_results_keep_their_order_when_a_later_task_ends_first():
    second_ran = threading.Event()

    def work(number):
        if number == 1:
            second_ran.set()
        assert second_ran.wait(30)
        return -number

    assert list(threads.in_threads(work, range(100))) == [-n for n in range(100)]


def test_an_error_comes_in_its_turn():
    results = threads.in_threads(lambda n: 6 // n, [3, 2, 0, 1])
    assert [next(results), next(results)] == [2, 3]
    with pytest.raises(ZeroDivisionError):
        next(results)


def test_closing_drops_the_rest_and_leaves_no_thread():
    before, seen = set(threading.enumerate()), []
    results = threads.in_threads(seen.append, range(1000))
    next(results)
    results.close()
    assert len(seen) < 100
    assert set(threading.enumerate()) <= before
