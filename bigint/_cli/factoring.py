"""The ``factor`` command. It prints as GNU's does."""

import errno
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from itertools import chain, repeat

import bigint
from bigint._cli import syntax
from bigint._cli.errors import BAD_INPUT, FAILURE, report
from bigint._cli.evaluation import Value, evaluate
from bigint._core import BigInt

_LONGEST_QUOTE = 40
_INSTANT_BITS = 64


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "numbers",
        metavar="N",
        nargs="*",
        type=str.strip,
        help="a number, or an expression as for calc (default: each word of standard input)",
    )
    parser.add_argument("--exponents", action="store_true", help="print 2^3 in place of 2 2 2")


def factor(options: Namespace) -> int:
    """print the prime factors of each number"""
    if sys.stdout is None:
        raise OSError(errno.EBADF, "standard output is closed")
    progress = sys.stderr is not None and sys.stderr.isatty()
    status = 0
    for text in options.numbers or _words_of_input():
        try:
            for n in _numbers(_value(text)):
                if n.bit_length() > _INSTANT_BITS:
                    sys.stdout.flush()  # what is done should not wait for what may take hours
                factors = bigint.factor(n, progress=progress) if n else {}
                print(f"{n}:", *_terms(factors, options.exponents))
        except BAD_INPUT as error:
            quote = text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}..."
            status = report(f"{quote!r}: {error}", FAILURE)
    return status


def _words_of_input() -> Iterator[str]:
    if sys.stdin is None:
        raise OSError(errno.EBADF, "standard input is closed")
    for line in sys.stdin:
        yield from line.removeprefix("\ufeff").split()


def _value(text: str) -> Value:
    """Plain digits may have leading zeros, which an expression may not."""
    if text.isascii() and text.isdecimal():
        return BigInt(text)
    return evaluate(syntax.parse(text, ()), {})


def _numbers(value: Value) -> Iterator[BigInt]:
    if isinstance(value, list):
        yield from chain.from_iterable(map(_numbers, value))
    elif isinstance(value, bool) or value < 0:
        raise ValueError("expected a number that is not negative")
    else:
        yield value


def _terms(factors: dict[BigInt, int], with_exponents: bool) -> Iterator[str]:
    for prime, exponent in factors.items():
        if with_exponents and exponent > 1:
            yield f"{prime}^{exponent}"
        else:
            yield from repeat(str(prime), exponent)
