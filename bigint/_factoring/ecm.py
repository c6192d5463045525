"""The elliptic curve method: which curves run, and where. kernel/factor/ecm.c runs them.

The curves form one fixed sequence, whose bounds rise by levels. A group is as many consecutive
curves as fill the lanes.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from math import ceil

from bigint._core import BigInt, attempt_lanes, ecm_residues
from bigint._executors import stream
from bigint._factoring import tuning
from bigint._factoring.methods import Pieces, split_gently
from bigint._factoring.threads import side_by_side
from bigint._settings import info

TYPE_CHECKING = False
if TYPE_CHECKING:
    from concurrent.futures import Executor

    from bigint._factoring.watch import Watch

# Any worker's lanes divide this.
_MOST_LANES = 8


def levels(effort: float) -> Iterator[tuple[int, range]]:
    """The first bound of each level, and the numbers of its curves, until the effort is spent."""
    first = 0
    for bound, count in tuning.ECM_LEVELS:
        if effort <= 0:
            return
        yield bound, range(first, first + ceil(min(count, effort / bound)))
        first += count
        effort -= count * bound


def _run_group(n: BigInt, first: int, bound: int, check: Callable[[], None]) -> Pieces:
    def attempt(smooth: int) -> list[BigInt]:
        return ecm_residues(n, first, smooth, tuning.second_bound(smooth), check)

    return split_gently(n, attempt, bound)


def _run_chunk(n: BigInt, first: int, stop: int, bound: int) -> Pieces:
    """An executor's task."""
    for group in range(first, stop, attempt_lanes(n)):
        if len(pieces := _run_group(n, group, bound, lambda: None)) > 1:
            return pieces
    return [n]


def _start(
    n: BigInt, bound: int, curves: range, check: Callable[[], None], executor: Executor | None
) -> tuple[int, Generator[Pieces, None, None]]:
    """How many curves each outcome stands for, and the outcomes."""
    lanes, work = attempt_lanes(n), tuning.curve_work(n.bit_length(), bound)
    if executor is not None and work * len(curves) >= tuning.CHUNK_WORK:
        unit = _MOST_LANES if lanes > 1 else 1
        size = unit * ceil(tuning.CHUNK_WORK / (unit * work))
        chunks = ((n, first, min(first + size, curves.stop), bound) for first in curves[::size])
        return size, stream(executor, _run_chunk, chunks, check)

    def run(first: int, check: Callable[[], None]) -> Pieces:
        return _run_group(n, first, bound, check)

    groups = curves[::lanes]
    worth_sharing = len(groups) > 1 and work * len(curves) >= tuning.LEAST_THREADED_WORK
    if worth_sharing and (threads := info()["threads"]) > 1:
        return lanes, side_by_side(run, groups, threads, check)
    return lanes, (run(first, check) for first in groups)


def run_curves(
    n: BigInt, bound: int, curves: range, watch: Watch, executor: Executor | None = None
) -> tuple[Pieces, int]:
    """Runs curves until one splits the odd n. Returns the pieces, and how many curves have run."""
    done = 0
    is_endless = len(curves) > tuning.ECM_LEVELS[-1][1] // 2
    watch.stage(f"ECM, B1 = {bound:,}", None if is_endless else len(curves))

    def check() -> None:
        watch.advance(min(done, len(curves)))

    size, outcomes = _start(n, bound, curves, check, executor)
    with closing(outcomes):
        for pieces in outcomes:
            done += size
            if len(pieces) > 1:
                return pieces, min(done, len(curves))
            check()
    return [n], len(curves)
