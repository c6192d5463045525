"""Measured rows, and the JSON file that keeps them."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from statistics import geometric_mean

from benchmarks import ROOT

RESULTS = ROOT / "docs" / "benchmarks.json"
OURS, BASELINE = "bigint", "baseline"


@dataclass
class Record:
    """One row, on one kernel."""

    table: str
    name: str
    sizes: list[int] = field(default_factory=list)
    # For OURS and each peer, a figure at each size. A peer's may stop short of the largest.
    figures: dict[str, list[float]] = field(default_factory=dict)
    span: str = ""  # the sizes, in words
    unit: str = "s"
    threads: int = 1
    kernel: str = ""
    machine: dict[str, str] = field(default_factory=dict)

    def add(self, size: int, figures: dict[str, float]) -> None:
        self.sizes.append(size)
        for label, figure in figures.items():
            self.figures.setdefault(label, []).append(figure)

    @property
    def peers(self) -> list[str]:
        return [label for label in self.figures if label != OURS]

    @property
    def key(self) -> tuple[str, str, str, int]:
        """The same for this row on every kernel."""
        return self.table, self.name, self.span, self.threads

    def ratios(self, peer: str) -> list[float]:
        """Our speed as a multiple of the peer's, at each size."""
        pairs = zip(self.figures[OURS], self.figures[peer], strict=False)
        return [theirs / ours for ours, theirs in pairs]

    def mean(self, peer: str) -> float:
        return geometric_mean(self.ratios(peer))


def by_kernel(records: Iterable[Record]) -> dict[str, list[Record]]:
    groups: dict[str, list[Record]] = {}
    for record in sorted(records, key=lambda record: record.kernel):
        groups.setdefault(record.kernel, []).append(record)
    return groups


def load(path: Path) -> list[Record]:
    saved = json.loads(path.read_text())
    for row in saved["rows"]:
        del row["ratios"]
        row["machine"] = saved["machines"][row["machine"]]
    return [Record(**row) for row in saved["rows"]]


def _rounded(series: dict[str, list[float]]) -> dict[str, list[float]]:
    return {label: [float(f"{x:.4g}") for x in values] for label, values in series.items()}


def save(path: Path, records: Iterable[Record]) -> None:
    """Merges them into the file. A row replaces the same row on the same kernel."""
    earlier = load(path) if path.exists() else []
    merged = {(record.key, record.kernel): record for record in [*earlier, *records]}
    machines: list[dict[str, str]] = []
    rows = []
    for record in merged.values():
        if record.machine not in machines:
            machines.append(record.machine)
        row = asdict(record) | {
            "figures": _rounded(record.figures),
            "ratios": _rounded({peer: record.ratios(peer) for peer in record.peers}),
            "machine": machines.index(record.machine),
        }
        rows.append(json.dumps(row))
    lines = ",\n".join(rows)  # one for each row, so that a change reads well
    path.write_text(f'{{"machines": {json.dumps(machines, indent=1)},\n"rows": [\n{lines}\n]}}\n')
