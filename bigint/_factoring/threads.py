"""Tasks on threads of their own. This serves work that is long, and nearly all in C."""

from __future__ import annotations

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
    from threading import Event, Lock, Thread

    untaken, taking, stopped = iter(tasks), Lock(), Event()
    outcomes: SimpleQueue[tuple[_Result] | BaseException] = SimpleQueue()

    def check_stopped() -> None:
        if stopped.is_set():
            raise _StoppedError

    def work() -> None:
        try:
            with settings(threads=1):
                while not stopped.is_set():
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

    workers: list[Thread] = []
    try:
        with suppress(RuntimeError):  # the system has no more threads, or Python is exiting
            for _ in range(min(threads, len(tasks))):
                worker = Thread(target=work, name="bigint.factor", daemon=True)
                worker.start()
                workers.append(worker)
        for task in tasks:
            yield next_result() if workers else function(task, check)
    finally:
        stopped.set()
        for worker in workers:
            worker.join()
