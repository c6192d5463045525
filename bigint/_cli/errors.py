"""How the command reports what went wrong."""

import sys

FAILURE, MISUSE = 1, 2

# What a bad expression, or a result that is too large, raises.
BAD_INPUT = (ArithmeticError, ValueError, TypeError)


def report(message: str, status: int) -> int:
    """Writes one line to standard error, and returns the status."""
    if sys.stderr is not None:  # print would fall back on standard output
        print("bigint:", *message.splitlines(), file=sys.stderr)
    return status
