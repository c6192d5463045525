"""The grid as a heat map."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from benchmarks.results import Record

_ROWS_IN_A_PANEL = 120
_PANELS_ACROSS = 3
_ROW_INCHES = 0.115
_COLOURS, _SCALE = "RdBu", LogNorm(1 / 3, 3)


def _panel(axes: Axes, records: Sequence[Record], height: int) -> None:
    sizes = max((record.sizes for record in records), key=len)
    rows = [record.ratios(record.peers[0]) for record in records]
    cells = [ratios + [math.nan] * (len(sizes) - len(ratios)) for ratios in rows]
    axes.set_facecolor("0.75")
    axes.imshow(cells, cmap=_COLOURS, norm=_SCALE, aspect="auto", interpolation="nearest")
    axes.axhspan(len(records) - 0.5, height, color="white", linewidth=0)
    axes.set_ylim(height - 0.5, -0.5)
    axes.set_yticks(range(len(records)), [record.name[:40] for record in records], fontsize=6.5)
    axes.set_xticks(range(len(sizes)), list(map(str, sizes)), fontsize=6.5, rotation=90)
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)


def draw(records: Sequence[Record]) -> Figure:
    """The rows of one or more sections, which follow one another down the panels."""
    count = min(_PANELS_ACROSS, math.ceil(len(records) / _ROWS_IN_A_PANEL))
    height = math.ceil(len(records) / count)
    figure = Figure(figsize=(3.7 * count + 1, 1.8 + _ROW_INCHES * height), layout="constrained")
    panels = figure.subplots(1, count, squeeze=False)[0]
    for i, axes in enumerate(panels):
        _panel(axes, records[i * height : (i + 1) * height], height)
    key = ScalarMappable(_SCALE, _COLOURS)
    bar = figure.colorbar(key, ax=panels, location="bottom", extend="both", aspect=60, pad=0.01)
    ticks = [0.5, 0.7, 1, 1.4, 2, 3]
    bar.set_ticks(ticks, labels=[f"{tick:g}×" for tick in ticks])
    bar.minorticks_off()
    bar.set_label("speed, as a multiple of gmpy2's; grey is not run")
    names = " and ".join(dict.fromkeys(each.table.removeprefix("grid: ") for each in records))
    figure.suptitle(f"{names}, by bits. One thread, {records[0].kernel} kernel.", fontsize=10)
    return figure
