"""Programs of exact arithmetic. Each returns its answer."""

import random

import gmpy2
from gmpy2 import mpq, mpz


def bernoulli_numbers() -> object:
    """By Akiyama and Tanigawa's triangle."""
    row, numbers = [], []
    for m in range(380):
        row.append(mpq(1, m + 1))
        for j in range(m, 0, -1):
            row[j - 1] = j * (row[j - 1] - row[j])
        numbers.append(row[0])
    return numbers


def rational_elimination() -> object:
    rng, size = random.Random(1), 36
    rows = [
        [mpq(rng.randint(-99, 99), rng.randint(1, 20)) for _ in range(size + 1)]
        for _ in range(size)
    ]
    for column in range(size):
        pivot = next(i for i in range(column, size) if rows[i][column] != 0)
        rows[column], rows[pivot] = rows[pivot], rows[column]
        top = rows[column] = [x / rows[column][column] for x in rows[column]]
        for i, row in enumerate(rows):
            if i != column:
                rows[i] = [x - row[column] * y for x, y in zip(row, top, strict=True)]
    return [row[-1] for row in rows]


def bareiss_determinant() -> object:
    rng, size, previous = random.Random(2), 90, mpz(1)
    matrix = [[mpz(rng.randint(-(10**6), 10**6)) for _ in range(size)] for _ in range(size)]
    for k in range(size - 1):
        top = matrix[k]
        for row in matrix[k + 1 :]:
            for j in range(k + 1, size):
                row[j] = (row[j] * top[k] - row[k] * top[j]) // previous
        previous = top[k]
    return matrix[-1][-1]


def partitions() -> object:
    """By Euler's pentagonal numbers."""
    counts, last = [mpz(1)], 12_000
    steps = [(k * (3 * k + side) // 2, k % 2) for k in range(1, 100) for side in (-1, 1)]
    for n in range(1, last + 1):
        total = mpz(0)
        for step, is_added in steps:
            if step > n:
                break
            if is_added:
                total += counts[n - step]
            else:
                total -= counts[n - step]
        counts.append(total)
    return counts[last]


def word_size_gcd() -> object:
    return sum(gmpy2.gcd(a, b) == 1 for a in range(10**6, 10**6 + 900) for b in range(1, 1000))


def word_size_isqrt() -> object:
    return sum(gmpy2.isqrt(n) for n in range(1, 10**15, 10**9 + 7))


def word_size_comb() -> object:
    return [sum(gmpy2.comb(n, k) for n in range(60) for k in range(n + 1)) for _ in range(500)]


def word_size_is_prime() -> object:
    starts = (1, 10**9, 10**18)
    return [sum(gmpy2.is_prime(n) for n in range(start, start + 80_000)) for start in starts]
