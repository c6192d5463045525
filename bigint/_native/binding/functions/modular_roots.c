/* Square roots modulo a prime. */
#include <Python.h>

#include "binding/functions/primes.h"

/* Müller's method, for p = 1 mod 4. Its cost does not depend on the twos in p - 1.
 *
 * With s = t sqrt(a) and s^2 - 4 not a square, a root z of z^2 - s z + 1 has z^(p + 1) = 1. Then
 * z^((p - 1)/2) = ±1/z, so the sequence of z^2 has V((p - 1)/4) = ±s. Half of all t qualify. */
static PyObject *root_by_ladder(PyObject *a, PyObject *p) {
    OWNED *discriminant = NULL;
    signed_word t = 0;
    for (int symbol = 0; symbol != -1;) {
        t++;
        OWNED *t_squared = from_small(t * t);
        OWNED *s_squared = t_squared ? multiply(a, t_squared) : NULL;
        if (!s_squared || !replace_steal(&discriminant, add_small(s_squared, -4)) ||
            !kronecker(&symbol, discriminant, p))
            return NULL;
    }
    OWNED *s = NULL;
    OWNED *unused = NULL;
    OWNED *trace = add_small(discriminant, 2);
    OWNED *index = trace ? shift_right(p, 2) : NULL;
    OWNED *divisor = index && lucas_ladder(&s, &unused, trace, index, p) ? from_small(t) : NULL;
    OWNED *inverse = divisor ? modular_inverse(divisor, p) : NULL;
    OWNED *root = inverse ? multiply(s, inverse) : NULL;
    return root ? floor_remainder(root, p) : NULL;
}

/* a^((p + 1)/4), for p = 3 mod 4. */
static PyObject *root_by_power(PyObject *a, PyObject *p) {
    OWNED *above = add_small(p, 1);
    OWNED *exponent = above ? shift_right(above, 2) : NULL;
    return exponent ? power_mod(a, exponent, p) : NULL;
}

PyObject *square_root_mod(PyObject *a, PyObject *p) {
    Verdict prime = is_prime(p);
    if (prime == NO)
        PyErr_SetString(PyExc_ValueError, "sqrt_mod() needs a prime modulus, but p is not prime");
    OWNED *residue = prime == YES ? floor_remainder(a, p) : NULL;
    if (!residue || clamped(residue) <= 1) return take(&residue);
    int symbol;
    if (!kronecker(&symbol, residue, p)) return NULL;
    if (symbol != 1)
        return PyErr_Format(PyExc_ValueError,
                            "sqrt_mod() has no solution: a is not a square modulo p");
    OWNED *root = bit_at(p, 1) ? root_by_power(residue, p) : root_by_ladder(residue, p);
    OWNED *other = root ? subtract(p, root) : NULL;
    return other ? take(compare(root, other) < 0 ? &root : &other) : NULL;
}
