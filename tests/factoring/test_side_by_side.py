"""The threads on which curves run."""

import itertools
import sys
import time
from contextlib import closing

import pytest

from bigint._factoring import threads
from bigint._factoring.threads import side_by_side


def carry_on():
    pass


def test_every_task_runs_once():
    assert sorted(side_by_side(lambda x, check: x * x, range(50), 3, carry_on)) == [
        x * x for x in range(50)
    ]


def test_an_error_on_a_thread_is_raised():
    with pytest.raises(ZeroDivisionError):
        list(side_by_side(lambda x, check: 1 // x, range(-3, 3), 2, carry_on))


def test_the_caller_works_if_no_thread_starts(monkeypatch):
    def refuse(function, arguments):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threads, "start_new_thread", refuse)
    assert list(side_by_side(lambda x, check: -x, range(3), 2, carry_on)) == [0, -1, -2]


def interrupt_at(step):
    """A profiler that raises where a signal's handler can: as a function starts, or after C."""
    steps = itertools.count()

    def profile(frame, event, argument):
        if event in ("call", "c_return"):
            time.sleep(0.001)  # lets the threads get ahead
            if next(steps) == step:
                raise KeyboardInterrupt

    return profile


def test_no_task_outlives_an_interrupt_at_any_step():
    """The first task ends at once, and the others only when they are stopped."""
    running = set()

    def run(task, check):
        running.add(task)
        try:
            while task:
                check()
                time.sleep(0.005)
        finally:
            running.remove(task)

    list(side_by_side(run, [0], 1, carry_on))  # makes its imports
    for step in itertools.count():
        try:
            with closing(side_by_side(run, range(4), 3, carry_on)) as outcomes:
                sys.setprofile(interrupt_at(step))
                next(outcomes)
                sys.setprofile(None)
        except KeyboardInterrupt:
            assert not running
        else:
            break
    assert step > 10 and not running
