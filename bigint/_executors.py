"""Work for a `concurrent.futures` executor, in chunks that are large enough to pay for the trip."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from bigint._core import BigInt, shortest_bytes

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def split(
    items: Sequence[_Item],
    costs: Sequence[int],
    *,
    least_cost: int,
    most_chunks: int,
    unit: int = 1,
) -> list[Sequence[_Item]]:
    """Consecutive runs of similar cost. All but the last hold a multiple of `unit` items."""
    target = max(least_cost, sum(costs) // most_chunks + 1)
    chunks, start, cost_so_far = [], 0, 0
    for stop, cost in enumerate(costs, start=1):
        cost_so_far += cost
        if (cost_so_far >= target and stop % unit == 0) or stop == len(items):
            chunks.append(items[start:stop])
            start, cost_so_far = stop, 0
    return chunks


def _packed(value: Any) -> Any:
    """A BigInt, or nested sequences of them, with bytes for each number.

    Unpickling a BigInt applies `max_bits`, which must not bind an intermediate value. It would also
    raise inside the executor's own machinery, which breaks a process pool and hangs Dask.
    """
    return shortest_bytes(value) if isinstance(value, BigInt) else [_packed(x) for x in value]


def _unpacked(value: Any) -> Any:
    if isinstance(value, bytes):
        return BigInt.from_bytes(value, "little", signed=True)
    return [_unpacked(x) for x in value]


def _task(function: Callable[..., object], arguments: object) -> object:
    return _packed(function(*_unpacked(arguments)))


def run(
    executor: Executor, function: Callable[..., _Result], *columns: Iterable[object]
) -> list[_Result]:
    """As `executor.map`, but an error or Ctrl-C, even while submitting, cancels what is pending.

    Arguments and results are BigInts or sequences of them. The arguments travel inside a `partial`,
    or Dask would inspect and hash each number in them.
    """
    futures: list[Future[object]] = []
    try:
        for arguments in zip(*columns, strict=True):
            futures.append(executor.submit(partial(_task, function, _packed(arguments))))
        return [_unpacked(future.result()) for future in futures]
    except BaseException:
        for future in reversed(futures):
            future.cancel()
        raise
