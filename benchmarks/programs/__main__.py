"""Times whole programs, the same source on gmpy2 and on bigint.compat."""

import sys

from benchmarks import run
from benchmarks.programs.measure import measure


def main() -> int:
    with run.start(run.parser("benchmarks.programs", __doc__).parse_args()) as this:
        measure(this)
    return int(this.missed)


if __name__ == "__main__":
    sys.exit(main())
