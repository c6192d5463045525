"""Times bigint and its peers in turns, and prints each figure beside its target.

A pattern is tried on each row as --list shows it. A check runs a row's smallest size. The other
commands are benchmarks.grid, benchmarks.programs, benchmarks.classic and benchmarks.report.
"""

import sys
from pathlib import Path

from benchmarks import run
from benchmarks.rows.arithmetic import CURVES
from benchmarks.rows.measure import ROWS, measure


def main() -> int:
    parser = run.parser("benchmarks", __doc__)
    add = parser.add_argument
    add("--long", action="store_true", help="run instead the rows that take minutes or gigabytes")
    add("--list", action="store_true", help="only name the rows")
    add("--chart", type=Path, metavar="PNG", help="run instead the curves of speed, and draw them")
    options = parser.parse_args()
    if options.chart and options.check:
        parser.error("a check times nothing, so it has no chart")
    rows = CURVES if options.chart else [row for row in ROWS if row.is_long == options.long]
    if options.list:
        print(*(f"{row.table}: {row.subject}" for row in rows), sep="\n")
        return 0
    with run.start(options) as this:
        measure(this, rows)
    if options.chart:
        from benchmarks.report import charts

        charts.write(charts.speed(this.records), options.chart)
    return int(this.missed)


if __name__ == "__main__":
    sys.exit(main())
