"""The Python functions that the type's slots and methods call.

The arithmetic hooks run above a threshold. They reach their base cases through private entries of
the core, which never call a hook. To keep `import bigint` quick, each loads when first called.
"""

from bigint import _core

_HOOKS = {
    "divide": "_arithmetic.newton_division.floor_divmod",
    "true_divide": "_type.rounding.true_divide",
    "round": "_type.rounding.round_to_places",
    "power_mod": "_arithmetic.barrett.power_mod",
    "invert": "_ntheory.half_gcd.invert",
    "to_text": "_arithmetic.radix.to_text",
    "from_digits": "_arithmetic.radix.from_digits",
    "format": "_type.formatting.format_integer",
    "reduce": "_type.pickling.reduce",
    "limbs": "_type.interop.view_limbs",
    "from_limbs": "_type.interop.from_limbs",
    "to_sympy": "_type.interop.to_sympy",
    "to_gmpy2": "_type.interop.to_gmpy2",
}


class _Unloaded:
    def __init__(self, name: str) -> None:
        self._name = name

    def __call__(self, *arguments: object) -> object:
        module, _, attribute = _HOOKS[self._name].rpartition(".")
        function = getattr(_core.import_uninterrupted(f"bigint.{module}"), attribute)
        _table[self._name] = function
        install()
        return function(*arguments)


_table = {name: _Unloaded(name) for name in _HOOKS}


def install() -> None:
    _core.install_hooks(_table)
