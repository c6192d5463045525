"""Remainders and powers for huge moduli, where one reciprocal serves every step."""

from bigint._arithmetic.newton_division import Divider, divider
from bigint._core import BigInt, hook

# The table holds 2**(window - 1) numbers as large as the modulus.
_MAX_WINDOW = 5
_MANY_USES = 1000


def reducer(modulus: BigInt) -> Divider:
    """Division by modulus > 0, tuned for many products of two residues."""
    return divider(modulus, modulus.bit_length(), _MANY_USES)


@hook
def barrett_divider(modulus: BigInt) -> Divider:
    return reducer(modulus)


@hook
def barrett_remainder(x: BigInt, divide: Divider) -> BigInt:
    return divide(x)[1]


@hook
def barrett_power(base: BigInt, exponent: BigInt, divide: Divider) -> BigInt:
    """base**exponent by sliding windows, for base >= 0 and exponent > 0."""
    bits = exponent.digits(2)
    window = min(range(1, _MAX_WINDOW + 1), key=lambda w: 2 ** (w - 1) + len(bits) / (w + 1))
    odd_powers = [divide(base)[1]]
    if window > 1:
        square = divide(odd_powers[0] * odd_powers[0])[1]
        while len(odd_powers) < 2 ** (window - 1):
            odd_powers.append(divide(odd_powers[-1] * square)[1])

    result, position = BigInt(1), 0
    while position < len(bits):
        taken = bits[position : position + window].rstrip("0") if bits[position] == "1" else "0"
        for _ in taken:
            result = divide(result * result)[1]
        if taken != "0":
            result = divide(result * odd_powers[int(taken, 2) // 2])[1]
        position += len(taken)
    return result


@hook
def power_mod(base: BigInt, exponent: BigInt, modulus: BigInt) -> BigInt:
    return barrett_power(base, exponent, reducer(modulus))
