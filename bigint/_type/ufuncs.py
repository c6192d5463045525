"""NumPy's ufuncs, when an operand is a BigInt.

A call goes the first of these ways that is open to it:

1. NumPy's loop for objects, which is exact.
2. For arithmetic on integers: exactly, and then into the type that was asked for, if all fits.
3. For the rest, whose results are floats, times or truth values: as with `int`.
"""

from __future__ import annotations

from bigint._core import BigInt, hook
from bigint._type.arrays import as_int, boxed, is_long_double, narrowed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    Options = dict[str, Any]

# With a count this great, a shift or a power is 0, 1, -1, or too long for any integer dtype.
_SATURATING_COUNT = 64


@hook
def override_ufunc(arguments: tuple[Any, ...], options: Options) -> Any:
    _, ufunc, method, *inputs = arguments
    if any(isinstance(target, BigInt) for target in options.get("out", ())):
        return NotImplemented
    if "where" in options:
        options["where"] = as_int(options["where"])
    if method == "at":
        return _apply_at(ufunc, *inputs)
    if method == "reduceat":
        inputs[1] = as_int(inputs[1])

    return _apply(ufunc, method, inputs, options)


def _apply(ufunc: Any, method: str, inputs: Sequence[Any], options: Options) -> Any:
    call = getattr(ufunc, method)
    if any(map(is_long_double, inputs)):
        # Python has no such type, so the loop for objects would hand each entry back to the ufunc.
        return call(*map(_beside_long_double, inputs), **options)

    try:
        return call(*map(boxed, inputs), **options)
    except (TypeError, AttributeError, ArithmeticError) as error:
        kinds, dtype = _kinds(inputs), _requested_dtype(options)
        on_integers = kinds <= set("biuO") and (dtype is None or dtype.kind in "iu")
        exact = on_integers and _keeps_integers(ufunc)
        has_no_value = isinstance(error, ArithmeticError)
        # A loop that failed half way may have overwritten its own input.
        half_way = "O" in kinds or (has_no_value and options.get("casting") == "unsafe")
        if (half_way and "out" in options) or (exact and has_no_value):
            raise

    if exact:
        return _apply_exactly(ufunc, method, inputs, dtype, options)
    if ufunc.__name__ == "divmod" and not options and kinds == {"i", "f"} and _all_scalars(inputs):
        # NumPy's float scalars get here for the builtin. As with `//`, Python's floats answer.
        a, b = (x if isinstance(x, BigInt) else float(x) for x in inputs)
        return divmod(a, b)
    if kinds & set("mM") and method in ("__call__", "outer"):
        _require_times_fit(ufunc, inputs)
    return call(*map(as_int, inputs), **options)


def _beside_long_double(x: Any) -> Any:
    """As an int if it fits 64 bits. NumPy 1 takes a longer one for an object, and then crashes."""
    import numpy as np

    return np.longdouble(int(x)) if isinstance(x, BigInt) and x.bit_length() >= 64 else as_int(x)


def _all_scalars(inputs: Sequence[Any]) -> bool:
    import numpy as np

    return all(map(np.isscalar, inputs))


def _kinds(inputs: Sequence[Any]) -> set[str]:
    """The kinds of the operands' dtypes, with every integer scalar as "i"."""
    import numpy as np

    def kind(x: Any) -> str:
        if isinstance(x, BigInt | int):
            return "i"
        return getattr(getattr(x, "dtype", None), "kind", None) or np.asarray(x).dtype.kind

    return set(map(kind, inputs))


def _keeps_integers(ufunc: Any) -> bool:
    return f"{'q' * ufunc.nin}->{'q' * ufunc.nout}" in ufunc.types


def _requested_dtype(options: Options) -> Any:
    import numpy as np

    signature = options.get("signature")
    dtype: Any = signature[-1] if signature else options.get("dtype")
    if type(dtype) is type(np.dtype):  # the class of a dtype
        dtype = dtype.type
    return None if dtype is None else np.dtype(dtype)


def _truncated_remainder(a: Any, b: Any) -> Any:
    return -(-a % abs(b)) if a < 0 else a % abs(b)


def _for_objects(ufunc: Any) -> Any:
    """The ufunc, or a twin if NumPy has no loop of it that serves Python's integers."""
    import numpy as np

    twin: Any = {np.divmod: divmod, np.fmod: _truncated_remainder}.get(ufunc)
    return np.frompyfunc(twin, ufunc.nin, ufunc.nout) if twin else ufunc


def _saturated(ufunc: Any, inputs: Sequence[Any]) -> Sequence[Any]:
    """Operands that give the same results where those fit a word, and no huge ones elsewhere."""
    import numpy as np

    count = inputs[-1]
    if ufunc in (np.power, np.left_shift) and isinstance(count, BigInt):
        return [*inputs[:-1], min(count, _SATURATING_COUNT + count % 2)]
    return inputs


def _apply_exactly(
    ufunc: Any, method: str, inputs: Sequence[Any], dtype: Any, options: Options
) -> Any:
    """Nothing is stored unless every entry fits."""
    import numpy as np

    targets = options.get("out", (None,) * ufunc.nout)
    passed = {name: options[name] for name in options.keys() - {"dtype", "signature", "casting"}}
    if "out" in options:
        passed["out"] = tuple(None if x is None else x.astype(object) for x in targets)
    into_words = dtype is not None or (targets[0] is not None and targets[0].dtype.kind in "iu")
    if into_words and method in ("__call__", "outer"):
        inputs = _saturated(ufunc, inputs)
    results = getattr(_for_objects(ufunc), method)(*map(boxed, inputs), **passed)

    finished = []
    for result, target in zip(results if ufunc.nout > 1 else [results], targets, strict=True):
        if dtype is not None:
            result = narrowed(result, dtype)[()]
        finished.append(result if target is None else narrowed(result, target.dtype))
    for i, target in enumerate(targets):
        if target is not None:
            np.copyto(target, finished[i], where=options.get("where", True))
            finished[i] = target
    return tuple(finished) if ufunc.nout > 1 else finished[0]


def _apply_at(ufunc: Any, target: Any, indices: Any, *operands: Any) -> None:
    import numpy as np

    if not isinstance(target, np.ndarray):
        raise TypeError("first operand must be array")
    indices = as_int(indices)
    if not any(isinstance(x, BigInt) for x in operands):
        ufunc.at(target, indices, *operands)
    elif target.dtype.kind in "iu" and _keeps_integers(ufunc):
        _apply_at_exactly(ufunc, target, indices, operands)
    elif is_long_double(target):
        ufunc.at(target, indices, *map(_beside_long_double, operands))
    elif target.dtype.kind == "O":
        ufunc.at(target, indices, *map(boxed, operands))
    else:
        # The loop for objects may fail half way, and then the entries are put back.
        before = target[indices].copy()
        try:
            ufunc.at(target, indices, *map(boxed, operands))
            return
        except (TypeError, AttributeError, ArithmeticError, ValueError):
            target[indices] = before
        ufunc.at(target, indices, *map(as_int, operands))


def _apply_at_exactly(ufunc: Any, target: Any, indices: Any, operands: Sequence[Any]) -> None:
    """Works on a copy of the chosen entries alone. An entry may be chosen many times."""
    import numpy as np

    axes = np.indices(target.shape, sparse=True)
    offsets = [np.broadcast_to(axis, target.shape)[indices] for axis in axes]
    chosen = np.ravel_multi_index(offsets, target.shape) if axes else 0
    places, repeats = np.unique(np.ravel(chosen), return_inverse=True)
    values = target.flat[places].astype(object)
    _for_objects(ufunc).at(values, repeats, *map(boxed, _saturated(ufunc, operands)))
    target.flat[places] = narrowed(values, target.dtype)


def _require_times_fit(ufunc: Any, inputs: Sequence[Any]) -> None:
    """A time is a count in an int64, which NumPy lets wrap. The least count stands for no time."""
    import numpy as np

    def counts(x: Any) -> Any:
        if isinstance(x, BigInt):
            return boxed(x)
        times = np.asarray(x)
        return times[~np.isnat(times)].astype(np.int64)

    if ufunc in (np.add, np.subtract, np.multiply):
        narrowed(abs(ufunc(*map(counts, inputs))), np.dtype(np.int64))
