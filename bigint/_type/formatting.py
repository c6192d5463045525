"""What `format` needs from Python: the locale, and the presentation types of floats."""

from _locale import CHAR_MAX, localeconv

from bigint._core import BigInt, hook


@hook
def locale_grouping() -> tuple[str, bytes]:
    """The separator, and the groups' sizes from the right. The last repeats, unless it is 0."""
    conventions = localeconv()
    *sizes, ending = conventions["grouping"] or [CHAR_MAX]
    return conventions["thousands_sep"], bytes([*sizes, 0] if ending == CHAR_MAX else sizes)


@hook
def format_otherwise(x: BigInt, specification: str) -> str:
    """`int` formats it as a float or a character, or says what is wrong."""
    return format(int(x), specification)
