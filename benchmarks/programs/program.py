"""Runs a program on one backend. A process can have only one, so this is done in a worker."""

import sys
from importlib import import_module
from importlib.util import find_spec
from operator import attrgetter
from typing import NamedTuple

from benchmarks.answers import calling
from benchmarks.timing import Contestant, NotRunError

# SymPy would prefer python-flint to gmpy2.
VARIABLES = {"BIGINT_THREADS": "1", "SYMPY_GROUND_TYPES": "gmpy"}

_MODULES = {"gmpy2": "gmpy2", "compat": "bigint.compat"}

# Where each package keeps the integer type that it chose.
_CHOSEN_TYPES = {
    "gmpy2": ("gmpy2", "mpz"),
    "ecdsa": ("ecdsa.ellipticcurve", "mpz"),
    "mpmath": ("mpmath.libmp", "MPZ"),
    "sympy": ("sympy", "ZZ.dtype"),
}


class Program(NamedTuple):
    module: str
    function: str
    package: str = "gmpy2"  # the one through which it computes
    backend: str = "compat"

    def _require_backend(self) -> None:
        backend = import_module(_MODULES[self.backend])
        if self.backend == "compat":
            backend.install()
        if self.package not in sys.modules and not find_spec(self.package):
            raise NotRunError(f"{self.package} is not installed")
        module, name = _CHOSEN_TYPES[self.package]
        integer = attrgetter(name)(import_module(module))
        if integer is not backend.mpz or backend.__name__ != _MODULES[self.backend]:
            raise RuntimeError(f"{self.package} computes with {integer}, not on {self.backend}")

    def prepare(self) -> Contestant:
        self._require_backend()
        return calling(getattr(import_module(f"benchmarks.programs.{self.module}"), self.function))


PROGRAMS = {
    "RSA key generation": Program("keys", "rsa_key_generation"),
    "Wiener's attack": Program("keys", "wieners_attack"),
    "Fermat's method": Program("keys", "fermats_method"),
    "Pollard's rho": Program("keys", "pollards_rho"),
    "a small ECM": Program("keys", "small_ecm"),
    "baby-step giant-step": Program("keys", "baby_step_giant_step"),
    "elliptic-curve multiplication": Program("keys", "elliptic_curve_multiplication"),
    "Bernoulli numbers in mpq": Program("mathematics", "bernoulli_numbers"),
    "elimination in mpq": Program("mathematics", "rational_elimination"),
    "Bareiss's determinant": Program("mathematics", "bareiss_determinant"),
    "partitions": Program("mathematics", "partitions"),
    **{
        f"a loop of word-size {name}": Program("mathematics", f"word_size_{name}")
        for name in ("gcd", "isqrt", "comb", "is_prime")
    },
    "python-ecdsa, signing and verifying": Program("packages", "python_ecdsa", "ecdsa"),
    "SymPy, polynomials over QQ": Program("packages", "sympy_polynomials", "sympy"),
    "SymPy, series over QQ": Program("packages", "sympy_series", "sympy"),
    "SymPy, matrices over QQ": Program("packages", "sympy_matrices", "sympy"),
    "SymPy, factorint": Program("packages", "sympy_factorint", "sympy"),
    **{
        f"mpmath, {digits} digits": Program("packages", f"mpmath_at_{digits}_digits", "mpmath")
        for digits in (15, 100, 1000)
    },
}
