"""Decides whether 2**P - 1 is prime, by the Lucas–Lehmer test.

Usage: python examples/mersenne.py P
"""

import argparse
import sys

from tqdm import trange

import bigint
from bigint import BigInt


def is_mersenne_prime(p: int) -> bool:
    """For an odd prime p, 2**p - 1 is prime iff p - 2 steps of s -> s*s - 2 take 4 to 0."""
    if p == 2:
        return True
    if not bigint.is_prime(p):  # 2**a - 1 divides 2**(a*b) - 1
        return False
    ring = bigint.Modulus((BigInt(1) << p) - 1)  # which sees the form, and needs no division
    s = BigInt(4)
    for _ in trange(p - 2, delay=1, leave=False, unit="step"):
        s = ring.mul(s, s) - 2
    return ring.reduce(s) == 0


def main() -> None:
    parser = argparse.ArgumentParser(description="Decide whether 2**P - 1 is prime.")
    parser.add_argument("p", type=int, metavar="P", help="the exponent")
    p = parser.parse_args().p
    if not 2 <= p <= bigint.info()["max_bits"] // 2:
        sys.exit("mersenne.py: P must be at least 2, and at most half of max_bits")
    print(f"2**{p} - 1 is {'prime' if is_mersenne_prime(p) else 'composite'}")


if __name__ == "__main__":
    main()
