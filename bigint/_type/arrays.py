"""Numbers into NumPy's arrays. Only NumPy calls these, so it is loaded already."""

from __future__ import annotations

from numbers import Integral

from bigint._core import BigInt, hook

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from numpy.typing import NDArray


@hook
def to_array(x: BigInt, dtype: Any, copy: bool | None) -> Any:
    import numpy as np

    if copy is False:
        raise ValueError("a number cannot become an array without a copy")
    kind = "O" if dtype is None else np.dtype(dtype).kind
    if kind in "OSUT":  # NumPy makes text of the object, so int's cap on digits does not apply
        return boxed(x)
    if kind in "iu":
        require_fit(x, np.dtype(dtype))
    return np.array(int(x), dtype)


def boxed(x: Any) -> Any:
    """A BigInt in an array of objects with no dimensions. Anything else stays as it is."""
    import numpy as np

    if not isinstance(x, BigInt):
        return x
    box = np.empty((), object)
    box[()] = x
    return box


def as_int(x: Any) -> Any:
    """A BigInt as an int. Anything else stays as it is."""
    return int(x) if isinstance(x, BigInt) else x


def is_long_double(x: Any) -> bool:
    return getattr(getattr(x, "dtype", None), "char", None) in ("g", "G")


def require_fit(value: Any, dtype: Any) -> None:
    """Refuses a value that an integer dtype would wrap or cut off."""
    import numpy as np

    if not isinstance(value, BigInt | Integral):
        raise TypeError(f"cannot store a {type(value).__name__} in an array of {dtype}")
    limits = np.iinfo(dtype)
    if not limits.min <= BigInt(value) <= limits.max:
        bits = BigInt(value).bit_length()
        shown = value if bits <= 2 * limits.bits else f"an integer of {bits} bits"
        raise OverflowError(f"{shown} does not fit {dtype}; an array of objects holds any integer")


def narrowed(values: Any, dtype: Any) -> NDArray[Any]:
    """Exact integers as an array of `dtype`, if every one fits."""
    import numpy as np

    exact = np.asarray(values, object)
    if dtype.kind == "b":
        raise TypeError("cannot store integers in an array of bool")
    if dtype.kind in "iu" and exact.size:
        one_of_each_type = {type(value): value for value in exact.flat}
        for value in *one_of_each_type.values(), exact.min(), exact.max():
            require_fit(value, dtype)
    elif dtype.kind in "fcmM":  # NumPy takes only an int for a time, or whole into a long double
        exact = np.asarray(np.frompyfunc(as_int, 1, 1)(exact), object)
    return exact.astype(dtype)
