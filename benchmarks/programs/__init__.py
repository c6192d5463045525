"""Whole programs written for gmpy2, run unchanged on it and on `bigint.compat`."""
