"""How much of each method the strategy tries. These numbers change speed only, never a result.

Those for one word are at the top of kernel/factor/word_factors.c, and the quadratic sieve has its
own. Effort is a sum of first bounds over curves. A unit of it is about 20 modular products.
"""

# The first bound B1, and about the number of curves that find a prime of the given size with
# probability 1 - 1/e. From 20 digits on, the bounds are the customary ones.
ECM_LEVELS = (
    (150, 8),  # 9 digits
    (500, 16),  # 12
    (2000, 32),  # 15
    (11_000, 96),  # 20
    (50_000, 304),  # 25
    (250_000, 800),  # 30
    (1_000_000, 1904),  # 35
    (3_000_000, 5104),  # 40
    (11_000_000, 10_800),  # 45
    (42_000_000, 1 << 29),  # 50, and on without end; the second bound stays below 2**32
)

# A level's first bound, times this, is the bound for p - 1, which then costs about four curves.
P_MINUS_1_OVER_ECM = 40
LEAST_LEVEL_WITH_P_MINUS_1 = 2000

RHO_SPAN = 128  # about 800 products, which find most primes of up to 16 bits
FERMAT_STEPS = 16  # which find p and q if they differ by under 11 n**(1/4)

# From this length a test for primality costs more than rho and the first curves, and takes long
# enough to need the clock.
LONG_BITS = 4096

# In word products, of about half a nanosecond: what pays for starting threads, and for the trip to
# an executor.
LEAST_THREADED_WORK = 1 << 23
CHUNK_WORK = 1 << 28


def second_bound(first_bound: int) -> int:
    """The second stage then takes about half as long as the first."""
    return first_bound * (50 if first_bound < 2000 else 100)


def trial_bound(bits: int) -> int:
    """Trial division then costs about as much as one test for primality."""
    return min(max(bits * bits // 8, 1 << 12), 1 << 24)


def effort_before_sieve(digits: float) -> float:
    """About a tenth of the sieve's time, which grows tenfold with each ten digits."""
    return float(0.1 * 10 ** (digits / 10))


def effort_before_primality(bits: int) -> float:
    """As much as the test, which takes one product a bit."""
    return bits / 20


def curve_work(bits: int, first_bound: int) -> int:
    """In word products."""
    return 20 * first_bound * 2 * ((bits // 64 + 1) ** 2 + 8)
