"""Work for a `concurrent.futures` executor, in chunks that are large enough to pay for the trip.

Numbers travel as bytes. Unpickling a BigInt applies `max_bits`, which must not bind an intermediate
value. It would also raise inside the executor's own machinery, which breaks a process pool and
hangs Dask.
"""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice

from bigint import _core
from bigint._core import BigInt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from concurrent.futures import Executor, Future
    from typing import Any, TypeVar

    _Result = TypeVar("_Result")

# A copy of a shorter number takes less room than the entry in a dictionary that would save it.
_LEAST_SHARED_BYTES = 128
# An executor has no public way to tell its size. The standard pools have a private one.
_ASSUMED_WORKERS = 64
# A quarter of the 0.2 s that Ctrl-C or a timeout may take.
_SECONDS_BETWEEN_CHECKS = 0.05
_DASK_EXECUTOR = "distributed.cfexecutor"


def split(costs: Sequence[int], *, least_cost: int, most_chunks: int, unit: int = 1) -> list[slice]:
    """Consecutive runs of similar cost. All but the last hold a multiple of `unit` items."""
    target = max(least_cost, sum(costs) // most_chunks + 1)
    chunks, start, cost_so_far = [], 0, 0
    for stop, cost in enumerate(costs, start=1):
        cost_so_far += cost
        if (cost_so_far >= target and stop % unit == 0) or stop == len(costs):
            chunks.append(slice(start, stop))
            start, cost_so_far = stop, 0
    return chunks


def _packed(value: Any, shared: dict[int, bytes]) -> Any:
    """Nested sequences, with bytes for each BigInt, and so a bytearray for any real bytes.

    A long number that recurs is one object, which `pickle` writes once. `shared` finds it by its
    `id`, so the numbers must outlive `shared`.
    """
    if isinstance(value, int):
        return value
    if isinstance(value, bytes):
        return bytearray(value)
    if not isinstance(value, BigInt):
        return [_packed(x, shared) for x in value]
    if value.bit_length() < 8 * _LEAST_SHARED_BYTES:
        return _core.shortest_bytes(value)
    if id(value) not in shared:
        shared[id(value)] = _core.shortest_bytes(value)
    return shared[id(value)]


def _unpacked(value: Any, shared: dict[int, BigInt]) -> Any:
    """Undoes `_packed`, and keeps what it shares."""
    if isinstance(value, int):
        return value
    if isinstance(value, bytearray):
        return bytes(value)
    if not isinstance(value, bytes):
        return [_unpacked(x, shared) for x in value]
    if len(value) < _LEAST_SHARED_BYTES:
        return BigInt.from_bytes(value, "little", signed=True)
    if id(value) not in shared:
        shared[id(value)] = BigInt.from_bytes(value, "little", signed=True)
    return shared[id(value)]


def _task(function: Callable[..., object], arguments: object, _nonce: bytes) -> object:
    """Dask takes equal tasks for one, and cancels them together. The nonce sets each apart."""
    return _core.unlimited(lambda: _packed(function(*_unpacked(arguments, {})), {}))


def _submit(
    executor: Executor, function: Callable[..., object], arguments: object, shared: dict[int, bytes]
) -> Future[object]:
    return executor.submit(partial(_task, function, _packed(arguments, shared), os.urandom(16)))


def _was_lost(future: Future[object]) -> bool:
    """Waits for a task, and tells whether it must be sent again.

    If a worker dies just as its result arrives, Dask's executor takes that result for an error's
    three parts, and fails to unpack it.
    """
    error = None if future.cancelled() else future.exception()
    if not isinstance(error, ValueError | TypeError | AttributeError):
        return False
    traceback = error.__traceback__
    while traceback and traceback.tb_next:
        traceback = traceback.tb_next
    return bool(traceback and traceback.tb_frame.f_globals.get("__name__") == _DASK_EXECUTOR)


def _raise_any_error(future: Future[object]) -> None:
    if not _was_lost(future):
        future.result()


def run(
    executor: Executor, function: Callable[..., _Result], *columns: Sequence[object]
) -> list[_Result]:
    """As `executor.map`, but the first error in any task, or Ctrl-C, cancels what is pending.

    Arguments and results are BigInts, ints, bytes or sequences of them. The arguments travel inside
    a `partial`, or Dask would inspect and hash each number in them.

    Each task lifts `max_bits` for itself. Call this with the limit in force, because a thread that
    the executor starts may inherit the caller's context for good.
    """
    from queue import SimpleQueue

    futures: list[Future[object]] = []
    # `concurrent.futures.wait` would never notice a future that `shutdown` has cancelled.
    finished: SimpleQueue[Future[object]] = SimpleQueue()
    shared: dict[int, bytes] = {}
    pending = 0
    try:
        for arguments in zip(*columns, strict=True):
            futures.append(_submit(executor, function, arguments, shared))
            futures[-1].add_done_callback(finished.put)
            pending += 1
            while not finished.empty():
                _raise_any_error(finished.get())
                pending -= 1
        for _ in range(pending):
            _raise_any_error(finished.get())
        for index, arguments in enumerate(zip(*columns, strict=True)):
            while _was_lost(futures[index]):
                futures[index] = _submit(executor, function, arguments, shared)
    except BaseException:
        for future in reversed(futures):
            future.cancel()
        raise
    results: list[_Result] = _core.unlimited(_unpacked, [future.result() for future in futures], {})
    return results


def _wait_for(future: Future[object], check: Callable[[], object]) -> None:
    while not future.done():
        check()
        with suppress(TimeoutError):
            future.exception(_SECONDS_BETWEEN_CHECKS)


def stream(
    executor: Executor,
    function: Callable[..., _Result],
    tasks: Iterable[Sequence[object]],
    check: Callable[[], object],
) -> Generator[_Result, None, None]:
    """`function(*arguments)` for each of the tasks, which may be endless, in their order.

    Two tasks for each worker are in flight. `check` is called during a wait, and may raise. An
    error, or closing the generator, cancels what is pending, so use `contextlib.closing`. A task
    must give the same result each time, since Dask repeats those of a worker that dies. What `run`
    says of arguments, results and `max_bits` holds here too.
    """
    most_in_flight = 2 * getattr(executor, "_max_workers", _ASSUMED_WORKERS)
    unsent = iter(tasks)
    in_flight: deque[tuple[Future[object], object]] = deque()
    try:
        while True:
            for arguments in islice(unsent, most_in_flight - len(in_flight)):
                check()
                in_flight.append((_submit(executor, function, arguments, {}), arguments))
            if not in_flight:
                return
            future, oldest = in_flight[0]
            _wait_for(future, check)
            if _was_lost(future):
                in_flight[0] = _submit(executor, function, oldest, {}), oldest
                continue
            in_flight.popleft()
            yield _core.unlimited(_unpacked, future.result(), {})
    finally:
        for future, _ in reversed(in_flight):
            future.cancel()
