"""Unmodified packages that use gmpy2 when they find it. Each function returns its answer."""

from functools import partial
from typing import Any


def python_ecdsa() -> object:
    from ecdsa import Ed25519, NIST256p, NIST521p, SECP256k1, SigningKey

    signatures = []
    for curve in (NIST256p, SECP256k1, NIST521p, Ed25519):
        key = SigningKey.from_string(b"\x01" * curve.baselen, curve)
        for i in range(8):
            signatures.append(bytes(key.sign_deterministic(b"message %d" % i)))
            assert key.verifying_key.verify(signatures[-1], b"message %d" % i)
    return signatures


def sympy_polynomials() -> object:
    from sympy import QQ, Poly, Symbol

    x = Symbol("x")
    f = Poly([QQ(i * i - 7, 2 * i + 3) for i in range(24)], x, domain=QQ)
    g = Poly([QQ(3 * i + 1, i * i + 2) for i in range(16)], x, domain=QQ)
    answers = [*(f**5).div(g**3), (f * f * g).gcd(f * g * g), f.compose(Poly(x**2 / 3 + x - 1, x))]
    return [answer.rep.to_list() for answer in [*answers, f.invert(g)]]


def sympy_series() -> object:
    from sympy import QQ, ring
    from sympy.polys.ring_series import rs_exp, rs_log, rs_tan

    _, x = ring("x", QQ)
    return [dict(series(x + x**2 / 3, x, 110)) for series in (rs_exp, rs_tan)] + [
        dict(rs_log(1 + x / 2 + x**3 / 5, x, 110))
    ]


def sympy_matrices() -> object:
    from sympy import QQ
    from sympy.polys.matrices import DomainMatrix

    size = 24
    rows = [[QQ(i * j % 7 + 1, i + j + 1) for j in range(size)] for i in range(size)]
    matrix = DomainMatrix(rows, (size, size), QQ)
    return matrix.inv().to_list(), matrix.det(), matrix.charpoly(), (matrix**4).to_list()


def sympy_factorint() -> object:
    import sympy

    if hasattr(sympy, "factor_cache"):
        sympy.factor_cache.cache_clear()
    return [sympy.factorint(n) for n in range(10**20, 10**20 + 25)]


def _mpmath_functions(digits: int, points: int) -> object:
    from mpmath import mp

    values: list[Any] = []
    with mp.workdps(digits):
        for i in range(1, points + 1):
            x = mp.sqrt(i + 1) / 7
            values += [mp.exp(x), mp.log(x), mp.sin(x), mp.atan(x), mp.gamma(x), mp.erf(x)]
            values.append(mp.fsum(x**k / (k * k + 1) for k in range(20)))
        return mp.nstr(mp.fsum(values), digits), [value._mpf_ for value in values]


mpmath_at_15_digits = partial(_mpmath_functions, 15, 500)
mpmath_at_100_digits = partial(_mpmath_functions, 100, 300)
mpmath_at_1000_digits = partial(_mpmath_functions, 1000, 25)


def mpmath_pi() -> object:
    """mpmath remembers the value, so only a process's first call does the work."""
    from mpmath import mp

    with mp.workdps(3_000_000):
        return str(+mp.pi)
