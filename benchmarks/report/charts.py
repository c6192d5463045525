"""The charts. Each is drawn from the records of one kernel."""

import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.report import heat_map
from benchmarks.results import BASELINE, OURS, Record, by_kernel

Records = Sequence[Record]

_COLOURS = {OURS: "#0072B2", "gmpy2": "#D55E00", "int": "#777777"}
_TITLES = {"divmod": "divmod, 2n by n bits"}


def speed(records: Records) -> Figure:
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    panels = figure.subplots(1, len(records), sharey=True, squeeze=False)[0]
    for axes, record in zip(panels, records, strict=True):
        for library, colour in _COLOURS.items():
            pairs = zip(record.figures["gmpy2"], record.figures.get(library, []), strict=False)
            speeds = [theirs / seconds for theirs, seconds in pairs]
            axes.loglog(record.sizes[: len(speeds)], speeds, ".-", color=colour, label=library)
        axes.set(title=_TITLES.get(record.name, record.name), xlabel="bits")
        axes.grid(alpha=0.3)
    ticks = [0.01, 0.1, 0.3, 1, 3, 10]
    panels[0].set_yticks(ticks, [f"{tick:g}×" for tick in ticks])
    panels[0].set_ylabel("speed, as a multiple of gmpy2's")
    panels[0].legend(loc="lower left")
    figure.suptitle(f"One thread, {records[0].kernel} kernel. Higher is faster.", fontsize=10)
    return figure


def smoothness(records: Records) -> Figure:
    (record,) = records
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    axes = figure.subplots()
    for label, colour in ((OURS, _COLOURS[OURS]), (BASELINE, _COLOURS["int"])):
        if times := record.figures.get(label):
            costs = [
                1e12 * t / (n * math.log2(n)) for n, t in zip(record.sizes, times, strict=True)
            ]
            axes.semilogx(record.sizes, costs, ".-", color=colour, label=label)
    axes.set(
        xlabel="n, the bits in each factor", ylabel="picoseconds over n log₂ n", ylim=(0, None)
    )
    axes.set_title(f"a * b on one thread, {record.kernel} kernel", fontsize=10)
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    return figure


def _curves(axes: Axes, title: str, quantity: str, records: Records) -> None:
    for record, marker in zip(records, "osD^vP*X", strict=False):
        axes.loglog(
            record.sizes, record.figures[OURS], marker=marker, markersize=4, label=record.name
        )
    axes.set(title=title, xlabel="bits in each factor", ylabel=quantity)
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")


def classic_time(records: Records) -> Figure:
    figure = Figure(figsize=(9, 5.5), layout="constrained")
    title = f"One product, on one thread ({records[0].kernel} kernel)"
    _curves(figure.subplots(), title, "seconds", records)
    return figure


def classic_error(records: Records) -> Figure:
    figure = Figure(figsize=(10, 4.8), layout="constrained")
    panels = {
        "error of a coefficient": "fft, with the digit width that it chooses",
        "widest radius": "certify, with 8-bit digits, on random input",
    }
    for axes, (unit, title) in zip(figure.subplots(1, 2, sharey=True), panels.items(), strict=True):
        axes.axhline(0.5, color="black", linestyle=":", label="1/2")
        _curves(axes, title, unit, [record for record in records if record.unit == unit])
    return figure


# Each file, how it is drawn, and the tables that it shows.
_CHARTS: dict[str, tuple[Callable[[Records], Figure], tuple[str, ...]]] = {
    "speed.png": (speed, ("curves",)),
    "smoothness.png": (smoothness, ("smoothness",)),
    "grid-bigint.png": (heat_map.draw, ("grid: BigInt", "grid: Modulus")),
    "grid-compat.png": (heat_map.draw, ("grid: mpz", "grid: mpq")),
    "classic-time.png": (classic_time, ("classic time",)),
    "classic-error.png": (classic_error, ("classic error",)),
}


def write(figure: Figure, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=110)


def write_all(records: Records, folder: Path, kernel: str) -> Iterator[Path]:
    """Each chart that has records: on that kernel if it was measured, and else on another."""
    for name, (draw, tables) in _CHARTS.items():
        if groups := by_kernel(record for record in records if record.table in tables):
            chosen = groups.get(kernel) or next(iter(groups.values()))
            write(
                draw(sorted(chosen, key=lambda record: tables.index(record.table))), folder / name
            )
            yield folder / name
