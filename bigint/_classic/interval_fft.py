"""The FFT product, certified by enclosure.

Every value of the transform, twiddles included, is a set that surely holds the true value. If each
output holds exactly one integer, that proves the product, with no analysis of the whole transform.

The digits are multiplied modulo x**n - i. As x**n stands for i, the low n coefficients of the
product come out in the real parts and the high n in the imaginary parts.
"""

import math

import numpy as np

from bigint._arithmetic.memory import require_bytes
from bigint._classic import digits, limits
from bigint._classic.enclosures import Discs, Enclosures, Interval, Rectangles
from bigint._classic.unit_roots import Shape, twiddles
from bigint._core import BigInt

MAX_BITS = 1 << 27
MAX_DIGITS = 1 << 25
SHAPES: dict[str, type[Enclosures]] = {"disc": Discs, "rectangle": Rectangles}

_CACHED_POINTS = 1 << 13
_BYTES_PER_POINT = 300  # 12.5 discs of 24 bytes; tracemalloc shows 10 at 2**22 bits


def _split(f: Shape, root: Shape) -> tuple[Shape, Shape]:
    """From f modulo x**(2m) - root**2 to f modulo x**m - root and f modulo x**m + root."""
    m = f.shape[0] // 2
    low, high = f[:m], f[m:] * root
    return low + high, low - high


def _merge(first: Shape, second: Shape, root: Shape) -> Shape:
    """Twice the f that `_split` took apart."""
    return (first + second).followed_by((first - second) * root.conjugate(), axis=0)


def _scaled_product(f: Shape, g: Shape, roots: list[Shape]) -> Shape:
    """n f g, for columns of n coefficients, where column k is modulo x**n - roots[0][k]**2.

    The way down is the two forward transforms, and the way back is the inverse.
    """
    if not roots:
        return f * g
    root, *deeper = roots
    (f0, f1), (g0, g1) = _split(f, root), _split(g, root)
    n, columns = f.shape
    if n > _CACHED_POINTS:  # one half at a time, until a half fits the cache
        first = _scaled_product(f0, g0, [level[0::2] for level in deeper])
        second = _scaled_product(f1, g1, [level[1::2] for level in deeper])
    else:  # both halves side by side
        both = _scaled_product(f0.followed_by(f1, axis=1), g0.followed_by(g1, axis=1), deeper)
        first, second = both[:, :columns], both[:, columns:]
    return _merge(first, second, root)


def _to_points(x: BigInt, shape: type[Shape], width: int, n: int) -> Shape:
    low, high = digits.cut(x, width, 2 * n).reshape(2, n, 1)
    return shape.around(low + 1j * high, 0.0)


def enclose(a: BigInt, b: BigInt, shape: type[Enclosures], width: int) -> Interval:
    """Bounds on each coefficient of the product of the two polynomials of digits."""
    count = digits.digit_count(a, width) + digits.digit_count(b, width)
    limits.require_size("interval-fft", limits.product_bits(a, b), MAX_BITS)
    limits.require_size("interval-fft", count, MAX_DIGITS, "digits")
    n = digits.power_of_two_from(count) // 2
    require_bytes(n * _BYTES_PER_POINT)

    roots = [twiddles(shape, level) for level in range(n.bit_length() - 1)]
    product = _scaled_product(_to_points(a, shape, width, n), _to_points(b, shape, width, n), roots)
    low, high = (np.append(*ends)[: count - 1] for ends in zip(*product.projections(), strict=True))
    return low / n, high / n  # exact, or an underflow that steps over no integer


def attempt(
    a: BigInt, b: BigInt, shape: type[Enclosures], width: int
) -> tuple[BigInt | None, float]:
    """a * b, or None if an enclosure holds several integers; and the widest radius."""
    with np.errstate(under="ignore"):
        low, high = enclose(a, b, shape, width)
        radius = math.nextafter(float((high - low).max()), math.inf) / 2
    least, greatest = np.ceil(low), np.floor(high)
    if not np.array_equal(least, greatest):
        return None, radius
    return digits.carry(least.astype(np.int64), width), radius


def likely_width(bits: int) -> int:
    """The widest digits that should certify random factors of `bits` bits together.

    For n digits in each factor, the discs' radius is near n**1.5 * 4**width / 2**52.
    """
    width = digits.LIMB_BITS
    while width > 1 and (bits // (2 * width)) ** 3 << 4 * width > 1 << 102:
        width -= 1
    return width


def multiply(a: BigInt, b: BigInt) -> BigInt:
    """a * b, certified by discs, with narrower digits after each failure."""
    bits = limits.product_bits(a, b)
    limits.require_size("interval-fft", bits, MAX_BITS)
    for width in range(likely_width(bits), 0, -1):
        product, _ = attempt(a, b, Discs, width)
        if product is not None:
            return product
    raise ArithmeticError("interval-fft could not certify the product with digits of any width")
