"""What the commands share: their options, their workers, and the comparison of sides."""

import argparse
import re
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

import bigint
from benchmarks import machine, results
from benchmarks.answers import require_agreement
from benchmarks.results import BASELINE, Record
from benchmarks.timing import CAREFUL, Contestant, Job, NotRunError, Pace, best_times
from benchmarks.worker import Worker, locate_bigint


def _size_ranges(text: str) -> list[tuple[int, int]]:
    ranges = [[int(float(end)) for end in part.split("-", 1)] for part in text.split(",")]
    return [(ends[0], ends[-1]) for ends in ranges]


def parser(command: str, description: str | None) -> argparse.ArgumentParser:
    result = argparse.ArgumentParser(prog=f"python -m {command}", description=description)
    add = result.add_argument
    add("pattern", nargs="?", default="", help="run the rows that hold this text, or match it")
    add("--check", action="store_true", help="run each row once and compare answers; time nothing")
    add(
        "--sizes",
        type=_size_ranges,
        help="such as 64,256,1e3-1e5: a number is run as given, a range picks among a row's sizes",
    )
    add("--baseline", metavar="PYTHON", help="also compare with the bigint installed there")
    add(
        "--save",
        nargs="?",
        const=results.RESULTS,
        type=Path,
        metavar="JSON",
        help="merge the rows into this file, by default the manual's",
    )
    return result


class Run:
    def __init__(self, options: argparse.Namespace, stack: ExitStack) -> None:
        self.check: bool = options.check
        self.baseline: str | None = options.baseline
        self.kernel = bigint.info()["kernel"]
        self.records: list[Record] = []
        self.selected = 0
        self.missed = False
        self._options, self._stack = options, stack
        self._workers: dict[tuple[str | None, str], Worker] = {}

    def selects(self, subject: str) -> bool:
        pattern = self._options.pattern
        try:
            found = pattern in subject or bool(re.search(pattern, subject))
        except re.error:
            found = False
        self.selected += found
        return found

    def sizes(self, usual: Sequence[int], *, checked: int | None = None) -> list[int]:
        """The sizes asked for. By default all, or in a check the first `checked` of them."""
        if not self._options.sizes:
            return list(usual[: checked if self.check else None])
        chosen = {low for low, high in self._options.sizes if low == high}
        for low, high in self._options.sizes:
            chosen.update(size for size in usual if low <= size <= high)
        return sorted(chosen)

    def worker(
        self, python: str | None = None, role: str = "", variables: Mapping[str, str] = {}
    ) -> Worker:
        """One that lasts for the run. Each role has a process of its own."""
        key = python, role
        if key not in self._workers:
            self._workers[key] = self._stack.enter_context(Worker(python, variables))
        return self._workers[key]

    def on_baseline(
        self, job: Job, role: str = "", variables: Mapping[str, str] = {}
    ) -> dict[str, Contestant]:
        """The baseline's side, if there is a baseline and it has the names."""
        try:
            if self.baseline:
                return {BASELINE: self.worker(self.baseline, role, variables).prepare(job)}
        except NotRunError:
            pass
        return {}

    def compare(
        self,
        subject: str,
        sides: Mapping[str, Contestant],
        pace: Pace = CAREFUL,
        unlike: Sequence[str] = (),
        oracle: Contestant | None = None,
    ) -> dict[str, float]:
        """Each side's time for a call, or nothing in a check.

        All must agree with each other and with the oracle, which is not timed. The `unlike` sides
        are yardsticks that do other work.
        """
        firsts = {label: side.first_pass() for label, side in sides.items()}
        digests = {label: answer for label, (_, answer) in firsts.items() if label not in unlike}
        if oracle:
            digests["the oracle"] = oracle.first_pass()[1]
        require_agreement(subject, digests)
        if self.check:
            return {}
        times = best_times(list(sides.values()), [seconds for seconds, _ in firsts.values()], pace)
        return dict(zip(sides, times, strict=True))

    def keep(self, record: Record) -> None:
        record.kernel = self.kernel
        self.records.append(record)

    def verdict(self, met: bool) -> str:
        self.missed |= not met
        return "met" if met else "MISSED"


@contextmanager
def start(options: argparse.Namespace) -> Iterator[Run]:
    """A run. Its records are saved when it ends, even by an error or by Ctrl-C."""
    if options.save and (options.check or options.sizes):
        raise SystemExit("--save keeps whole timed rows, so it takes neither --check nor --sizes")
    if options.baseline and not shutil.which(options.baseline):
        raise SystemExit(f"--baseline needs a Python, and {options.baseline} is not a program")
    with ExitStack() as stack:
        run, facts = Run(options, stack), machine.describe()
        print(f"bigint on {run.kernel}; gmpy2 {facts['gmpy2']} on {facts['GMP']}; {facts['CPU']}")
        if run.baseline:
            if (location := run.worker(run.baseline).call(locate_bigint)) == locate_bigint():
                raise SystemExit(f"{run.baseline} has no bigint but this one")
            print(f"The baseline is {location}")
        try:
            yield run
        finally:
            if options.save and run.records:
                facts = machine.describe({peer for each in run.records for peer in each.peers})
                for record in run.records:
                    record.machine = facts
                results.save(options.save, run.records)
    if not run.selected:
        raise SystemExit(f"no row matches {options.pattern!r}")
