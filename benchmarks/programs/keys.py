"""Programs that make and break keys. Each returns its answer."""

import random
from typing import Any

import gmpy2
from gmpy2 import mpz

Point = tuple[Any, Any] | None  # None is the point at infinity


def _random_prime(rng: random.Random, bits: int) -> Any:
    return gmpy2.next_prime(mpz(rng.getrandbits(bits)) | mpz(3) << (bits - 2))


def rsa_key_generation() -> object:
    rng, e = random.Random(1), mpz(65537)
    keys: list[object] = []
    while len(keys) < 3:
        p, q = _random_prime(rng, 1024), _random_prime(rng, 1024)
        order = gmpy2.lcm(p - 1, q - 1)
        if gmpy2.gcd(e, order) == 1:
            n, d = p * q, gmpy2.invert(e, order)
            assert gmpy2.powmod(gmpy2.powmod(42, e, n), d, n) == 42
            keys.append((n, d, d % (p - 1), d % (q - 1), gmpy2.invert(q, p)))
    return keys


def _wiener(e: Any, n: Any) -> Any:
    """The short private exponent, from the convergents k/d of e/n."""
    x, y, k, last_k, d, last_d = e, n, mpz(1), mpz(0), mpz(0), mpz(1)
    while y:
        quotient, remainder = gmpy2.f_divmod(x, y)
        x, y = y, remainder
        k, last_k = quotient * k + last_k, k
        d, last_d = quotient * d + last_d, d
        if k and (e * d - 1) % k == 0:
            p_plus_q = n - (e * d - 1) // k + 1
            if gmpy2.is_square(p_plus_q * p_plus_q - 4 * n):
                return d
    raise ArithmeticError("the private exponent is not short")


def wieners_attack() -> object:
    rng = random.Random(2)
    found: list[object] = []
    p, q = (mpz(1) << 1024) - 105, (mpz(1) << 1023) + 1155  # primes
    totient = (p - 1) * (q - 1)
    while len(found) < 200:
        d = mpz(rng.getrandbits(500))
        if gmpy2.gcd(d, totient) == 1:
            found.append(_wiener(gmpy2.invert(d, totient), p * q))
    return found


def fermats_method() -> object:
    p = _random_prime(random.Random(3), 256)
    n = p * gmpy2.next_prime(p + (mpz(1700) << 128))
    a = gmpy2.isqrt(n) + 1
    while not gmpy2.is_square(a * a - n):
        a += 1
    b = gmpy2.isqrt(a * a - n)
    return a - b, a + b


def pollards_rho() -> object:
    rng, factors = random.Random(4), []
    for _ in range(4):
        n = _random_prime(rng, 30) * _random_prime(rng, 90)
        x, y, divisor = mpz(2), mpz(2), mpz(1)
        while divisor == 1:
            x = (x * x + 1) % n
            y = (y * y + 1) % n
            y = (y * y + 1) % n
            divisor = gmpy2.gcd(abs(x - y), n)
        factors.append(divisor)
    return factors


def _ladder(k: Any, x: Any, z: Any, a24: Any, n: Any) -> tuple[Any, Any]:
    """k times the point (x : z) on a Montgomery curve."""
    x0, z0, x1, z1 = mpz(1), mpz(0), x, z
    for bit in k.digits(2):
        if bit == "1":
            x0, z0, x1, z1 = x1, z1, x0, z0
        u, v = (x0 - z0) * (x1 + z1) % n, (x0 + z0) * (x1 - z1) % n
        x1, z1 = z * (u + v) ** 2 % n, x * (u - v) ** 2 % n
        plus, minus = (x0 + z0) ** 2 % n, (x0 - z0) ** 2 % n
        x0, z0 = plus * minus % n, (plus - minus) * (minus + a24 * (plus - minus)) % n
        if bit == "1":
            x0, z0, x1, z1 = x1, z1, x0, z0
    return x0, z0


def small_ecm() -> object:
    """The first stage, on Suyama's curves."""
    rng, multiplier, found = random.Random(5), mpz(1), []
    n = _random_prime(rng, 36) * _random_prime(rng, 160)
    for i in range(2, 2000):
        multiplier = gmpy2.lcm(multiplier, i)
    for sigma in map(mpz, range(6, 22)):
        u, v = sigma * sigma - 5, 4 * sigma
        a24 = (v - u) ** 3 * (3 * u + v) * gmpy2.invert(16 * u**3 * v, n) % n
        x, z = _ladder(multiplier, u**3, v**3, a24, n)
        found.append((x, gmpy2.gcd(z, n)))
    return found


def baby_step_giant_step() -> object:
    p, g = gmpy2.next_prime(mpz(10) ** 11), mpz(5)
    target, stride = gmpy2.powmod(g, 87_654_321_987, p), gmpy2.isqrt(p) + 1
    table, power = {}, mpz(1)
    for j in range(stride):
        table[power] = j
        power = power * g % p
    giant = gmpy2.invert(power, p)
    for i in range(stride):
        if target in table:
            return i * stride + table[target]
        target = target * giant % p
    raise ArithmeticError("there is no logarithm")


def _add_points(first: Point, second: Point, p: Any) -> Point:
    if first is None or second is None:
        return first or second
    (x1, y1), (x2, y2) = first, second
    if x1 != x2:
        slope = (y2 - y1) * gmpy2.invert(x2 - x1, p) % p
    elif (y1 + y2) % p:
        slope = 3 * x1 * x1 * gmpy2.invert(2 * y1, p) % p
    else:
        return None
    x3 = (slope * slope - x1 - x2) % p
    return x3, (slope * (x1 - x3) - y1) % p


def elliptic_curve_multiplication() -> object:
    """On secp256k1, y**2 = x**3 + 7, in affine coordinates."""
    rng, p, points = random.Random(6), mpz(2) ** 256 - 2**32 - 977, []
    for _ in range(100):
        k, total = mpz(rng.getrandbits(256)), None
        addend: Point = mpz(1), gmpy2.powmod(8, (p + 1) // 4, p)
        while k:
            if k & 1:
                total = _add_points(total, addend, p)
            addend = _add_points(addend, addend, p)
            k >>= 1
        points.append(total)
    return points
