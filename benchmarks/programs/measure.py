"""Runs the programs on each backend in turn, and prints their ratios."""

from statistics import geometric_mean

from benchmarks.programs.program import PROGRAMS, VARIABLES, Program
from benchmarks.results import BASELINE, OURS, Record
from benchmarks.run import Run
from benchmarks.timing import NotRunError, Pace
from benchmarks.units import duration, multiple

PACE = Pace(sample_seconds=0.01, budget_seconds=1.8, fewest_rounds=3, most_rounds=15)
SLOWEST_TARGET, MEAN_TARGET = 1, 1.25


def _measure_program(run: Run, name: str, program: Program) -> dict[str, float]:
    sides = {}
    for label, backend in ((OURS, "compat"), ("gmpy2", "gmpy2")):
        worker = run.worker(role=backend, variables=VARIABLES)
        sides[label] = worker.prepare(program._replace(backend=backend))
    return run.compare(
        name, sides | run.on_baseline(program, role="compat", variables=VARIABLES), PACE
    )


def _line(record: Record) -> str:
    ours, theirs = (duration(record.figures[label][0]) for label in (OURS, "gmpy2"))
    line = f"{multiple(record.mean('gmpy2')):>6}  {ours:>8} against {theirs:>8}"
    if BASELINE in record.figures:
        line += f"  {multiple(record.mean(BASELINE))} the baseline"
    return line


def measure(run: Run) -> None:
    for name in filter(run.selects, PROGRAMS):
        try:
            times = _measure_program(run, name, PROGRAMS[name])
        except NotRunError as reason:
            print(f"{name:40} not run: {reason}")
            continue
        if times:
            run.keep(
                Record("programs", name, [0], {label: [each] for label, each in times.items()})
            )
        print(f"{name:40} {_line(run.records[-1]) if times else 'agrees'}", flush=True)
    if ratios := [record.mean("gmpy2") for record in run.records]:
        for name, ratio, target in [
            ("the slowest", min(ratios), SLOWEST_TARGET),
            ("geometric mean", geometric_mean(ratios), MEAN_TARGET),
        ]:
            print(
                f"{name:40} {multiple(ratio):>6}  target {target}×  {run.verdict(ratio >= target)}"
            )
