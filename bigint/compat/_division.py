"""Division that rounds to the floor (f), to the ceiling (c) or toward zero (t).

A ceiling is the negated floor of the negated dividend, and truncation is one or the other.
"""

from typing import SupportsIndex

from bigint._core import low_bits
from bigint.compat._arguments import unsigned
from bigint.compat._integer import ONE, as_mpz, mpz


def _is_negative_quotient(x: SupportsIndex, y: SupportsIndex) -> bool:
    return (as_mpz(x) < 0) != (as_mpz(y) < 0)


def f_divmod(x: SupportsIndex, y: SupportsIndex, /) -> tuple[mpz, mpz]:
    """``divmod(x, y)``."""
    quotient, remainder = divmod(as_mpz(x), as_mpz(y))
    return as_mpz(quotient), as_mpz(remainder)


def f_div(x: SupportsIndex, y: SupportsIndex, /) -> mpz:
    """``x // y``."""
    return as_mpz(as_mpz(x) // as_mpz(y))


def f_mod(x: SupportsIndex, y: SupportsIndex, /) -> mpz:
    """``x % y``, which has the sign of `y`."""
    return as_mpz(as_mpz(x) % as_mpz(y))


def c_divmod(x: SupportsIndex, y: SupportsIndex, /) -> tuple[mpz, mpz]:
    """``(c_div(x, y), c_mod(x, y))``."""
    quotient, remainder = divmod(-as_mpz(x), as_mpz(y))
    return as_mpz(-quotient), as_mpz(-remainder)


def c_div(x: SupportsIndex, y: SupportsIndex, /) -> mpz:
    """The ceiling of ``x / y``."""
    return as_mpz(-f_div(-as_mpz(x), y))


def c_mod(x: SupportsIndex, y: SupportsIndex, /) -> mpz:
    """The remainder of `c_div`, whose sign is opposite to that of `y`."""
    return as_mpz(-f_mod(-as_mpz(x), y))


def t_divmod(x: SupportsIndex, y: SupportsIndex, /) -> tuple[mpz, mpz]:
    """``(t_div(x, y), t_mod(x, y))``."""
    return c_divmod(x, y) if _is_negative_quotient(x, y) else f_divmod(x, y)


def t_div(x: SupportsIndex, y: SupportsIndex, /) -> mpz:
    """``x / y``, rounded toward zero."""
    return c_div(x, y) if _is_negative_quotient(x, y) else f_div(x, y)


def t_mod(x: SupportsIndex, y: SupportsIndex, /) -> mpz:
    """The remainder of `t_div`, which has the sign of `x`."""
    return c_mod(x, y) if _is_negative_quotient(x, y) else f_mod(x, y)


def f_div_2exp(x: SupportsIndex, n: SupportsIndex, /) -> mpz:
    """``f_div(x, 2**n)``."""
    return as_mpz(as_mpz(x) >> unsigned(n))


def f_mod_2exp(x: SupportsIndex, n: SupportsIndex, /) -> mpz:
    """``f_mod(x, 2**n)``."""
    value, count = as_mpz(x), unsigned(n)
    if count < value.bit_length():
        return as_mpz(low_bits(value, count))
    return value if value >= 0 else as_mpz(value + (ONE << count))


def f_divmod_2exp(x: SupportsIndex, n: SupportsIndex, /) -> tuple[mpz, mpz]:
    """``f_divmod(x, 2**n)``."""
    return f_div_2exp(x, n), f_mod_2exp(x, n)


def c_div_2exp(x: SupportsIndex, n: SupportsIndex, /) -> mpz:
    """``c_div(x, 2**n)``."""
    return as_mpz(-f_div_2exp(-as_mpz(x), n))


def c_mod_2exp(x: SupportsIndex, n: SupportsIndex, /) -> mpz:
    """``c_mod(x, 2**n)``."""
    return as_mpz(-f_mod_2exp(-as_mpz(x), n))


def c_divmod_2exp(x: SupportsIndex, n: SupportsIndex, /) -> tuple[mpz, mpz]:
    """``c_divmod(x, 2**n)``."""
    return c_div_2exp(x, n), c_mod_2exp(x, n)


def t_div_2exp(x: SupportsIndex, n: SupportsIndex, /) -> mpz:
    """``t_div(x, 2**n)``."""
    return c_div_2exp(x, n) if as_mpz(x) < 0 else f_div_2exp(x, n)


def t_mod_2exp(x: SupportsIndex, n: SupportsIndex, /) -> mpz:
    """``t_mod(x, 2**n)``."""
    return c_mod_2exp(x, n) if as_mpz(x) < 0 else f_mod_2exp(x, n)


def t_divmod_2exp(x: SupportsIndex, n: SupportsIndex, /) -> tuple[mpz, mpz]:
    """``t_divmod(x, 2**n)``."""
    return t_div_2exp(x, n), t_mod_2exp(x, n)


def divexact(x: SupportsIndex, y: SupportsIndex, /) -> mpz:
    """``x // y``, for a `y` that divides `x`."""
    return f_div(x, y)


def is_divisible(x: SupportsIndex, d: SupportsIndex, /) -> bool:
    """Whether `x` is a multiple of `d`. Only 0 is a multiple of 0."""
    return as_mpz(x).is_divisible(d)


def is_congruent(x: SupportsIndex, y: SupportsIndex, m: SupportsIndex, /) -> bool:
    """Whether ``x - y`` is a multiple of `m`."""
    return as_mpz(x).is_congruent(y, m)
