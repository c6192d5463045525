"""Errors of two kinds, for where gmpy2 raises one and `int` or `bigint` the other."""

from bigint._core import hook


class OverflowAndValueError(OverflowError, ValueError):
    pass


class OverflowAndTypeError(OverflowError, TypeError):
    pass


class TypeAndValueError(TypeError, ValueError):
    pass


_BY_KINDS: dict[frozenset[type], type[Exception]] = {
    frozenset(both.__bases__): both
    for both in (OverflowAndValueError, OverflowAndTypeError, TypeAndValueError)
}


@hook
def error_of_both_kinds(error: BaseException, kind: type) -> BaseException:
    """Any other error, such as a user's own or `MemoryError`, stays as it is."""
    both = _BY_KINDS.get(frozenset((type(error), kind)))
    return both(*error.args) if both else error
