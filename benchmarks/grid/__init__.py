"""Every operator and scalar function, at sizes from 8 to 50,000 bits, against gmpy2."""
