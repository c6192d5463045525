"""Tasks on threads of their own. This serves work that is long, and nearly all in C.

`threading` is not safe under Ctrl-C: an interrupted `Thread.start` does not tell whether the thread
runs, and an interrupted `Event` may lose its lock. The primitives used here are each one C call.
"""

from __future__ import annotations

from _thread import LockType, allocate_lock, start_new_thread
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress

from bigint._core import unlimited
from bigint._settings import settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeVar

    _Task = TypeVar("_Task")
    _Result = TypeVar("_Result")

Check = Callable[[], None]

# A quarter of the 0.2 s that Ctrl-C or a timeout may take.
_SECONDS_BETWEEN_CHECKS = 0.05


class _StoppedError(Exception):
    """Nobody is waiting for this task."""


def side_by_side(
    function: Callable[[_Task, Check], _Result], tasks: Sequence[_Task], threads: int, check: Check
) -> Generator[_Result, None, None]:
    """`function(task, check)` for each task, in the order in which they end, with no `max_bits`.

    The function must call its check often. An error, or closing the generator, stops the threads
    and waits for them, so use `contextlib.closing`. If none can start, the caller does the work.
    """
    from queue import Empty, SimpleQueue

    untaken, taking, stopped = iter(tasks), allocate_lock(), False
    outcomes: SimpleQueue[tuple[_Result] | BaseException] = SimpleQueue()

    def check_stopped() -> None:
        if stopped:
            raise _StoppedError

    def work(busy: LockType) -> None:
        try:
            with busy, settings(threads=1):
                while not stopped:
                    with taking:
                        task = next(untaken)
                    outcomes.put((unlimited(function, task, check_stopped),))
        except (StopIteration, _StoppedError):
            pass
        except BaseException as error:
            outcomes.put(error)

    def next_result() -> _Result:
        while True:
            check()
            with suppress(Empty):
                outcome = outcomes.get(timeout=_SECONDS_BETWEEN_CHECKS)
                if isinstance(outcome, BaseException):
                    raise outcome
                return outcome[0]

    busy_locks = [allocate_lock() for _ in range(min(threads, len(tasks)))]
    any_started = False
    try:
        with suppress(RuntimeError):  # the system has no more threads, or Python is exiting
            for busy in busy_locks:
                start_new_thread(work, (busy,))
                any_started = True
        for task in tasks:
            yield next_result() if any_started else function(task, check)
    finally:
        # A thread that has not yet taken its lock will find this set, and begin no task.
        stopped = True
        for busy in busy_locks:
            with busy:
                pass
