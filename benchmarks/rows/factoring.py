"""Factoring products of two equal primes, and listing primes, beside PARI and GMP-ECM."""

from benchmarks.rows.row import Row, against, exactly, race
from benchmarks.statements import Statement

_TABLE = "factoring"

FACTOR = "factor(semiprime_of_digits)"
COUNT_PRIMES = "sum(1 for _ in primes(n))"
_ECM_CURVES = 16  # enough to fill the lanes, and to hide the start of GMP-ECM's process


def _beside_pari(*digits: int, sets: int, target: float, is_long: bool = False) -> Row:
    sizes, measure = exactly(*digits, unit="digits"), against(FACTOR, "PARI", sets=sets)
    return Row(_TABLE, "factor", sizes, measure, {"PARI": target}, is_long=is_long)


def _ecm(library: str) -> Statement:
    expression = f"ecm_curves(semiprime_of_digits, 50_000, {_ECM_CURVES})"
    return Statement(library, expression, steps=_ECM_CURVES)


ROWS = [
    Row(_TABLE, "factor", exactly(64), against("factor(semiprime)", "PARI", sets=100), {"PARI": 3}),
    _beside_pari(30, 34, 37, 41, 45, sets=6, target=1),
    _beside_pari(46, 49, 53, 57, sets=2, target=1.3),
    _beside_pari(46, 52, 58, 64, 70, sets=2, target=1.3, is_long=True),
    Row(
        _TABLE,
        "factor",
        exactly(60, unit="digits"),
        race(Statement("bigint", FACTOR, threads=2), {"one thread": Statement("bigint", FACTOR)}),
        {"one thread": 1.7},
        threads=2,
    ),
    Row(
        _TABLE,
        "an ECM curve, B1 = 50,000",
        exactly(100, unit="digits"),
        race(_ecm("bigint"), {"GMP-ECM": _ecm("GMP-ECM")}),
        {"GMP-ECM": 1.5},
    ),
    Row(
        _TABLE,
        "counting primes(n)",
        exactly(1e9, unit="as n"),
        against(COUNT_PRIMES, "PARI", peer_expression="count_primes(n)"),
        {"PARI": 2},
    ),
]
