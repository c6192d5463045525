"""NumPy's other functions, when an argument is a BigInt: on objects if they can, else as `int`."""

from __future__ import annotations

from bigint._core import BigInt, hook
from bigint._type.arrays import as_int, is_long_double, narrowed, require_fit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import Any, TypeGuard

    from numpy.typing import NDArray


@hook
def override_array_function(call: tuple[Any, ...], _: object) -> Any:
    import numpy as np

    function, types, arguments, options = call[1:]
    others = tuple(kind for kind in types if not issubclass(kind, BigInt))
    numbers = [x for x in _leaves([*arguments, *options.values()]) if isinstance(x, BigInt)]

    destination = None
    if function in (np.copyto, np.putmask, np.place):
        destination = arguments[0] if arguments else options.get("dst", options.get("arr"))
    if _is_integer_array(destination):
        for x in numbers:
            require_fit(x, destination.dtype)

    # These would refuse or ignore such an `out` with an object, and wrap with an int.
    out, rounds = options.get("out"), function in (np.round, np.around)
    if _is_integer_array(out) and (rounds or function in (np.dot, np.outer)):
        out[...] = narrowed(function(*arguments, **options | {"out": None}), out.dtype)
        return out

    if not is_long_double(destination):  # an object gets there by way of a float
        try:
            return _pass_on(function, others, arguments, options)
        except (TypeError, AttributeError, IndexError, ValueError, ZeroDivisionError):
            if not numbers:
                raise

    if rounds and out is None and len(arguments) < 3:  # with an int, it would wrap too
        return _rounded(*arguments, **options)

    options = {name: _with_ints(x) for name, x in options.items()}
    return _pass_on(function, others, _with_ints(arguments), options)


def _pass_on(function: Any, types: tuple[type, ...], arguments: Any, options: Any) -> Any:
    """What NumPy would do if only `types` had a say. A plain array's say is the function itself."""
    import numpy as np

    arrays = [x for x in _leaves([*arguments, *options.values()]) if type(x) in types]
    arrays.sort(key=lambda x: type(x) is np.ndarray)
    for array in arrays or [np.empty(0)]:
        result = array.__array_function__(function, types, arguments, options)
        if result is not NotImplemented:
            break
    return result


def _rounded(a: BigInt, decimals: int = 0, out: None = None) -> BigInt:
    return round(a, decimals)


def _is_integer_array(x: Any) -> TypeGuard[NDArray[Any]]:
    import numpy as np

    return isinstance(x, np.ndarray) and x.dtype.kind in "iu"


def _leaves(items: Iterable[Any]) -> Iterator[Any]:
    for item in items:
        if type(item) in (list, tuple):
            yield from _leaves(item)
        else:
            yield item


def _with_ints(x: Any) -> Any:
    return type(x)(map(_with_ints, x)) if type(x) in (list, tuple) else as_int(x)
