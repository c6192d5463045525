"""Times every operator and scalar function against gmpy2's.

A pattern is tried on each row as `BigInt: a * b`, `mpz: gcd(a, b)` or `mpq: r + s`.
"""

import sys

from benchmarks import run
from benchmarks.grid import coverage, measure


def main() -> int:
    parser = run.parser("benchmarks.grid", __doc__)
    parser.add_argument("--misses", action="store_true", help="print only rows with a low cell")
    options = parser.parse_args()
    if options.sizes and any(high < 8 for _, high in options.sizes):
        parser.error("the grid starts at 8 bits")
    if names := coverage.uncovered():
        sys.exit(f"these have neither a row nor a reason in benchmarks/grid: {', '.join(names)}")
    with run.start(options) as this:
        measure.measure(this, misses_only=options.misses)
    return int(this.missed)


if __name__ == "__main__":
    sys.exit(main())
