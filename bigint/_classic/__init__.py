"""The famous multiplication algorithms, in NumPy, written to be read.

`multiply` and `certify` lift `max_bits` around these algorithms, and check their results.
"""
