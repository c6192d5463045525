"""Compares the multiplication algorithms, and draws their times and their rounding errors."""

import math
import random
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Literal

import flint
import numpy as np

import bigint
from benchmarks import ROOT
from benchmarks import run as runs
from benchmarks.answers import calling
from benchmarks.report import charts
from benchmarks.results import OURS, Record
from benchmarks.rows.measure import measure
from benchmarks.rows.row import Measure, Row, exactly, race
from benchmarks.run import Run
from benchmarks.statements import Statement
from bigint import BigInt, _core

Curve = dict[int, float]

ALGORITHMS = (
    *("schoolbook", "karatsuba", "fft", "ntt"),
    *("real-fft", "interval-fft", "schonhage-strassen", "furer"),
)
SIZES = [round(10 ** (k / 2)) for k in range(4, 16)]
LAST_POINT_SECONDS = 0.6  # a curve ends at its first product that takes this long


def factors(bits: int) -> tuple[BigInt, BigInt]:
    generator = random.Random(bits)
    a, b = (BigInt(generator.getrandbits(bits) | 1 << (bits - 1)) for _ in range(2))
    return a, b


def product(expression: str) -> Measure:
    return race(Statement("bigint", expression), {}, oracle=Statement("gmpy2", "a * b"))


def by_name(algorithm: str) -> Measure:
    return product(f"multiply(a, b, algorithm={algorithm!r})")


def convolution(run: Run, length: int) -> dict[str, float]:
    """Ours and python-flint's, each from two arrays to a list of its own integers."""
    f, g = np.random.default_rng(0).integers(0, 2**30, (2, length))
    sides: dict[str, Callable[[], object]] = {
        OURS: partial(bigint.convolve, f, g),
        "python-flint": lambda: (
            flint.fmpz_poly(f.tolist()) * flint.fmpz_poly(g.tolist())
        ).coeffs(),
    }
    with bigint.settings(threads=1):
        return run.compare("convolve", {label: calling(work) for label, work in sides.items()})


ROWS = [
    Row("classic", "schonhage-strassen", exactly(1e7), by_name("schonhage-strassen"), limit=5),
    Row("classic", "furer", exactly(1e6), by_name("furer"), limit=3),
    Row("classic", "furer", exactly(1e7), by_name("furer")),
    Row("classic", "certify", exactly(3.2e7), product("certify(a, b).product"), limit=30),
    Row("convolve", "convolve", exactly(1e6, unit="entries"), convolution, {"python-flint": 0.67}),
]


def time_curve(run: Run, algorithm: str) -> Curve:
    curve = {}
    for bits in run.sizes(SIZES, checked=3):
        if times := by_name(algorithm)(run, bits):
            curve[bits] = times[OURS]
            if curve[bits] > LAST_POINT_SECONDS:
                break
    return curve


def tuned_bound(a: BigInt, b: BigInt) -> float:
    return _core.explain_product(a, b, "fft")[3] or math.nan


def hard_factors(bits: int) -> Iterable[BigInt]:
    """Fields 011...1, 100...0, and both in turn: the largest digits at the width that they get."""
    likely_width = _core.explain_product(*factors(bits), "fft")[2] or 0
    for width in range(likely_width - 2, likely_width + 1):
        high = 1 << (width - 1)
        for even, odd in [(high - 1, high - 1), (high, high), (high - 1, high)]:
            ones = (BigInt(1) << (bits // (2 * width) * 2 * width)) // ((1 << 2 * width) - 1)
            x = ones * (odd << width | even)
            if _core.explain_product(x, x, "fft")[2] == width:
                yield x


def tuned_error_curves(sizes: list[int]) -> tuple[Curve, Curve, Curve]:
    """The largest proved bound, the largest error on hard input, and the error on random input."""
    bound, hard, typical = {}, {}, {}
    for bits in sizes:
        while not (squares := [(x, x) for x in hard_factors(bits)]):
            bits = bits * 9 // 10  # at some sizes, each pattern is cut at a width not its own
        pair = factors(bits)
        bound[bits] = max(tuned_bound(a, b) for a, b in [pair, *squares])
        typical[bits] = _core.observed_error(*pair, "fft")
        hard[bits] = max(_core.observed_error(a, b, "fft") for a, b in squares)
    return bound, hard, typical


def radius_curve(shape: Literal["disc", "rectangle"], sizes: list[int]) -> Curve:
    """Up to and including the first size that is not certified."""
    curve = {}
    for bits in sizes:
        try:
            curve[bits] = bigint.certify(*factors(bits), shape=shape).radius
        except bigint.CertificationError as error:
            curve[bits] = error.radius
            break
    return curve


def record(table: str, name: str, curve: Curve, unit: str = "s") -> Record:
    return Record(table, name, list(curve), {OURS: list(curve.values())}, unit=unit)


def curves(run: Run) -> Iterator[Record]:
    if run.selects("classic time"):
        for algorithm in ALGORITHMS:
            yield record("classic time", algorithm, time_curve(run, algorithm))
    if run.selects("classic error"):
        sizes = run.sizes(SIZES[2:], checked=3)
        labels = ("proved bound", "measured, hard input", "measured, random input")
        for label, curve in zip(labels, tuned_error_curves(sizes), strict=True):
            yield record("classic error", label, curve, "error of a coefficient")
        for shape in ("rectangle", "disc"):
            yield record("classic error", f"{shape}s", radius_curve(shape, sizes), "widest radius")


def main() -> int:
    parser = runs.parser("benchmarks.classic", __doc__)
    folder = ROOT / "docs" / "_static"
    parser.add_argument("--output", type=Path, default=folder, help="the folder for the charts")
    options = parser.parse_args()
    with runs.start(options) as run:
        measure(run, ROWS)
        for each in curves(run):
            run.keep(each)
    if not (run.check or options.sizes):  # part of a curve must not replace the manual's
        for path in charts.write_all(run.records, options.output, run.kernel):
            print(f"drew {path}")
    return int(run.missed)


if __name__ == "__main__":
    sys.exit(main())
