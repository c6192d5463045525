"""Splitting integers into primes."""
