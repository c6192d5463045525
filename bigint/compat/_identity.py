"""What the module says about itself: its versions, and why some of gmpy2's names are missing."""

import bigint

API_VERSION = "2.3.2"

_FLOAT_NAMES = """
    mpfr mpc context get_context set_context local_context ieee Default RoundAwayZero RoundDown
    RoundToNearest RoundToZero RoundUp DivisionByZeroError InexactResultError InvalidOperationError
    OverflowResultError RangeError UnderflowResultError acos acosh agm ai asin asinh atan atan2
    atanh can_round check_range const_catalan const_euler const_log2 const_pi copy_sign cos cosh cot
    coth csc csch degrees digamma div_2exp eint erf erfc expm1 f2q fmod frac free_cache frexp fsum
    gamma gamma_inc get_emax_max get_emin_min get_exp get_max_precision hypot inf is_finite
    is_infinite is_lessgreater is_nan is_regular is_signed is_unordered is_zero j0 j1 jn lgamma li2
    lngamma log1p maxnum minnum modf mpc_random mpc_version mpfr_from_old_binary mpfr_grandom
    mpfr_nrandom mpfr_random mpfr_version mul_2exp nan next_above next_below next_toward norm phase
    polar proj radians rec_sqrt rect reldiff remainder remquo rint rint_ceil rint_floor rint_round
    rint_trunc root_of_unity round2 round_away sec sech set_exp set_sign sin sin_cos sinh sinh_cosh
    tan tanh y0 y1 yn zero zeta
"""
_NO_FLOATS = "gmpy2's floats (mpfr, mpc and their functions) are out of scope; use mpmath"

_REASONS = {
    **dict.fromkeys(_FLOAT_NAMES.split(), _NO_FLOATS),
    **dict.fromkeys(
        ("mpz_from_old_binary", "mpq_from_old_binary"), "it does not read the format of gmpy 1"
    ),
}


def version() -> str:
    """The release of gmpy2 whose API this follows. mpmath and SymPy check it."""
    return API_VERSION


def mp_version() -> str:
    """The name and version of the library that does the arithmetic."""
    return f"bigint {bigint.__version__}"


def mp_limbsize() -> int:
    """The number of bits in a word of an integer."""
    return 64


def license() -> str:
    """The terms under which this module may be used."""
    return "bigint is licensed under the MIT License. It contains no code of gmpy2 or GMP."


def missing(name: str) -> AttributeError:
    """The error for a name that the module lacks."""
    if name not in _REASONS:
        return AttributeError(f"module 'bigint.compat' has no attribute {name!r}")
    return AttributeError(f"bigint.compat has no {name}: {_REASONS[name]}")
