"""Figures as text."""

import math


def duration(seconds: float) -> str:
    for unit, scale in (("ns", 1e-9), ("µs", 1e-6), ("ms", 1e-3)):
        if seconds < 999.5 * scale:
            return f"{seconds / scale:.3g} {unit}"
    return f"{seconds:.3g} s"


def quantity(value: float, unit: str) -> str:
    if unit == "s":
        return duration(value)
    return f"{value:.3g}{unit}" if unit == "×" else f"{value:.3g} {unit}"


def multiple(ratio: float) -> str:
    """Cut, and never rounded up: 0.996 is not level."""
    places = 2 if ratio < 2 else 1
    return f"{math.floor(ratio * 10**places + 1e-9) / 10**places:.{places}f}×"


def _bound(size: float) -> str:
    return f"{size:.0f}" if size < 1e4 else f"{size:.2g}".replace("e+0", "e")


def span(low: float, high: float, unit: str = "bits") -> str:
    """As it is typed in a pattern: ``1e6-1e8 bits``."""
    return (_bound(low) + (f"-{_bound(high)}" if high > low else "") + f" {unit}").rstrip()
