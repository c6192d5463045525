"""What a row is, and the commonest kind: a statement against the same in other libraries."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from benchmarks.results import OURS
from benchmarks.run import Run
from benchmarks.statements import Statement
from benchmarks.timing import spread
from benchmarks.units import span

# Measures one size: a figure for OURS and for each peer. In a check it may give none.
Measure = Callable[[Run, int], dict[str, float]]


class Sizes(NamedTuple):
    values: Sequence[int]
    span: str


def between(low: float, high: float, unit: str = "bits", count: int = 0) -> Sizes:
    return Sizes(spread(low, high, count), span(low, high, unit))


def exactly(*values: float, unit: str = "bits") -> Sizes:
    return Sizes([int(value) for value in values], span(values[0], values[-1], unit))


class Row(NamedTuple):
    table: str
    name: str
    sizes: Sizes
    measure: Measure
    targets: Mapping[str, float] = {}  # for a peer, the least geometric mean of our speed over its
    avx512_targets: Mapping[str, float] = {}  # higher ones, on that kernel
    worst_share: float = 0.8  # of a target, that every size must reach
    limit: float = 0  # the most that our own figure may be, at any size
    unit: str = "s"
    threads: int = 1
    is_long: bool = False  # it takes minutes or gigabytes, so it runs only with --long

    @property
    def subject(self) -> str:
        threads = f"{self.threads} threads" if self.threads > 1 else ""
        return ", ".join(filter(None, [self.name, self.sizes.span, threads]))


def race(
    ours: Statement,
    peers: Mapping[str, Statement],
    *,
    oracle: Statement | None = None,
    peer_limits: Mapping[str, float] = {},
) -> Measure:
    """With an oracle, our answer is compared with its answer, and not with the peers'."""

    def measure(run: Run, size: int) -> dict[str, float]:
        statements = {OURS: ours} | {
            label: peer for label, peer in peers.items() if size <= peer_limits.get(label, size)
        }
        sides = {label: each._replace(size=size).prepare() for label, each in statements.items()}
        return run.compare(
            f"{ours.expression} at {size}",
            sides | run.on_baseline(ours._replace(size=size)),
            unlike=list(peers) if oracle else (),
            oracle=oracle._replace(size=size).prepare() if oracle else None,
        )

    return measure


def against(
    expression: str, *libraries: str, peer_expression: str = "", sets: int = 1, threads: int = 1
) -> Measure:
    """Against gmpy2, unless libraries are named."""
    peers = {
        library: Statement(library, peer_expression or expression, sets=sets)
        for library in libraries or ["gmpy2"]
    }
    return race(Statement("bigint", expression, sets=sets, threads=threads), peers)
