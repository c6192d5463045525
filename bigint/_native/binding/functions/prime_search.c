/* The search for the nearest prime on one side of a long number. */
#include <Python.h>

#include "binding/functions/primes.h"
#include "kernel/modular/batch.h"
#include "kernel/primes/trial.h"

/* A window of this many numbers for each bit misses a prime about once in 300 times. */
#define WINDOW_PER_BIT 4
#define WIDEST_WINDOW ((size_t)1 << 22)

/* The numbers beyond some n that have no small factor, the nearest first. */
typedef struct {
    bool upward;
    size_t speedup, width, passed;
    PyObject *start, *flags; /* of the window, whose first `passed` numbers have been seen */
} Survivors;

static void release_survivors(Survivors *s) {
    Py_XDECREF(s->start);
    Py_XDECREF(s->flags);
}

static bool move_window(Survivors *s, signed_word distance) {
    if (!replace_steal(&s->start, add_small(s->start, distance))) return false;
    s->passed = 0;
    uint8_t *flags = (uint8_t *)PyBytes_AS_STRING(s->flags);
    Call call;
    return end_call(&call, bi_sieve_window(begin_call(&call), flags, s->width, natural_of(s->start),
                                           s->speedup));
}

static PyObject *next_survivor(Survivors *s) {
    const char *flags = PyBytes_AS_STRING(s->flags);
    const signed_word width = (signed_word)s->width;
    for (;;) {
        while (s->passed < s->width) {
            size_t offset = s->upward ? s->passed : s->width - 1 - s->passed;
            s->passed++;
            if (flags[offset]) return add_small(s->start, (signed_word)offset);
        }
        if (!move_window(s, s->upward ? width : -width)) return NULL;
    }
}

/* Candidates, and 2 raised to the odd part of each one less 1. */
typedef struct {
    PyObject *candidates[BI_MAX_LANES], *exponents[BI_MAX_LANES], *powers[BI_MAX_LANES];
} Batch;

static void release_batch(Batch *batch) {
    for (size_t i = 0; i < BI_MAX_LANES; i++) {
        Py_XDECREF(batch->candidates[i]);
        Py_XDECREF(batch->exponents[i]);
        Py_XDECREF(batch->powers[i]);
    }
}

static bool raise_together(Batch *batch, size_t count, PyObject *base) {
    bi_power jobs[BI_MAX_LANES];
    for (size_t i = 0; i < count; i++) {
        bi_natural modulus = natural_of(batch->candidates[i]);
        if (!replace_steal(&batch->powers[i], allocate(modulus.size + 1))) return false;
        jobs[i] = (bi_power){words_of(batch->powers[i]), natural_of(base),
                             natural_of(batch->exponents[i]), modulus};
    }
    Call call;
    bool done = end_call(&call, bi_power_mod_many(begin_call(&call), jobs, count));
    for (size_t i = 0; done && i < count; i++)
        done = replace_steal(&batch->powers[i],
                             finish_magnitude_steal(false, take(&batch->powers[i])));
    return done;
}

static bool fill_batch(Batch *batch, size_t count, Survivors *survivors) {
    for (size_t i = 0; i < count; i++) {
        if (!replace_steal(&batch->candidates[i], next_survivor(survivors))) return false;
        OWNED *minus_one = add_small(batch->candidates[i], -1);
        if (!minus_one || !replace_steal(&batch->exponents[i], odd_part(minus_one))) return false;
    }
    OWNED *two = from_small(2);
    if (!two) return false;
    if (count > 1) return raise_together(batch, count, two);
    return replace_steal(batch->powers, power_mod(two, batch->exponents[0], batch->candidates[0]));
}

/* Nearly every composite fails the test to base 2, so that one runs on a vector at a time. */
static PyObject *search_by_sieve(PyObject *n, bool upward) {
    size_t size = natural_of(n).size, work = 0;
    bool in_lanes = threshold(BI_pow_lanes) <= size && size < threshold(BI_pow_barrett);
    size_t count = in_lanes ? bi_active.ifma->lanes : 1;
    size_t width = min_size(WINDOW_PER_BIT * value_bits(n), WIDEST_WINDOW);
    __attribute__((cleanup(release_survivors))) Survivors survivors = {
        .upward = upward,
        .speedup = count,
        .width = width,
        .start = Py_NewRef(n),
        .flags = new_bytes(width),
    };
    if (!survivors.flags || !move_window(&survivors, upward ? 1 : -(signed_word)width)) return NULL;
    __attribute__((cleanup(release_batch))) Batch batch = {0};
    while (fill_batch(&batch, count, &survivors)) {
        for (size_t i = 0; i < count; i++) {
            Verdict verdict = ends_strongly(batch.candidates[i], batch.powers[i]);
            if (verdict == YES)
                verdict = with_selfridge_sequence(ladder_vanishes, batch.candidates[i]);
            if (verdict != NO) return verdict == YES ? take(&batch.candidates[i]) : NULL;
        }
        if (!keep_pace(&work, bi_product_work(size) * value_bits(n))) break;
    }
    return NULL;
}

/* Up to two words, a sieve saves less than it costs. */
static PyObject *search_one_by_one(PyObject *n, bool upward) {
    const signed_word direction = upward ? 1 : -1;
    OWNED *candidate = add_small(n, is_odd(n) ? 2 * direction : direction);
    while (candidate) {
        Verdict verdict = is_prime(candidate);
        if (verdict != NO) return verdict == YES ? take(&candidate) : NULL;
        replace_steal(&candidate, add_small(candidate, 2 * direction));
    }
    return NULL;
}

PyObject *neighbouring_prime(PyObject *n, bool upward) {
    return natural_of(n).size <= 2 ? search_one_by_one(n, upward) : search_by_sieve(n, upward);
}
