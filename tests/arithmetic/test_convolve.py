"""Polynomial products against the definition, in `int`."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import assert_same, integers, random_bits

import bigint
from bigint import BigInt
from bigint._arithmetic.blocks import BLOCK_ITEMS

DTYPES = ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", ">i4", ">u8"]

moduli = st.none() | integers(130).filter(bool)
uneven = st.lists(st.just(0) | st.integers(-9, 9) | integers(70) | integers(5000), max_size=25)


def definition(f, g, modulus=None):
    f, g = list(map(int, f)), list(map(int, g))
    h = [0] * (len(f) + len(g) - 1) if f and g else []
    g_terms = [(j, y) for j, y in enumerate(g) if y]
    for i, x in enumerate(f):
        for j, y in g_terms if x else ():
            h[i + j] += x * y
    return h if modulus is None else [c % modulus for c in h]


def assert_convolves(f, g, modulus=None):
    assert_same(bigint.convolve(f, g, modulus=modulus), definition(f, g, modulus))


@given(f=uneven, g=uneven, modulus=moduli)
def test_agrees_with_the_definition(f, g, modulus):
    assert_convolves(f, g, modulus)


@settings(max_examples=50)
@given(f=uneven, g=uneven, strides=st.tuples(st.integers(1, 12), st.integers(1, 12)))
def test_sparse_polynomials(f, g, strides):
    f, g = (
        [entry for c in p for entry in [c] + [0] * (stride - 1)]
        for p, stride in zip((f, g), strides, strict=True)
    )
    assert_convolves(f, g)


@given(
    dtypes=st.tuples(st.sampled_from(DTYPES), st.sampled_from(DTYPES)),
    lengths=st.tuples(st.sampled_from([1, 7, 210]), st.integers(1, 20)),
    shift=st.integers(0, 7),
    modulus=moduli,
)
def test_arrays(dtypes, lengths, shift, modulus):
    generator = np.random.default_rng(shift)
    f, g = (
        np.frombuffer(generator.bytes(16 * length), dtype)[: 2 * length][::-2]
        for dtype, length in zip(dtypes, lengths, strict=True)
    )
    assert_convolves(f, g >> shift * g.itemsize, modulus)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("modulus", [None, -(2**63) + 1, 2**63, 1])
def test_extremes_of_each_dtype(dtype, modulus):
    limits = np.iinfo(dtype)
    for x, y in [(limits.min, limits.min), (limits.min, limits.max), (limits.max, limits.max)]:
        assert_convolves(np.full(200, x, dtype), np.full(4, y, dtype), modulus)


@pytest.mark.parametrize("bits", [*range(1, 10), *range(27, 35), 63, 64, 65])
@pytest.mark.parametrize("length", [8, 200])
def test_coefficients_that_fill_their_slots(bits, length):
    largest = 2**bits - 1
    for sign in (1, -1):
        assert_convolves([largest] * length, [sign * largest] * 8)


@pytest.mark.parametrize(
    ("kind", "last"), [(list, 5), (list, -(2**62)), (list, 2**70), (np.array, -(2**62))]
)
def test_more_than_one_block(kind, last):
    f = [k % 7 - 3 for k in range(BLOCK_ITEMS)] + [last]
    assert_convolves(kind(f), [2, -1, 3])


def test_kinds_of_input():
    f, g = list(range(-150, 150)), [3, 0, -(2**70)]
    assert_convolves(np.array(f), g)
    assert_convolves(np.array(f), g[:2])
    assert_convolves(np.array(f, object), np.array(g, object))
    assert_convolves(range(300), (True, np.int8(-3), BigInt(5)))
    assert_convolves(np.zeros(300, int), np.array([2**62]))
    assert_same(bigint.convolve(iter(f), iter(g)), definition(f, g))


def test_inputs_are_left_alone():
    f, g = np.arange(-200, 200), [5, -600]
    bigint.convolve(f, g, modulus=7)
    assert (f.tolist(), g) == (list(range(-200, 200)), [5, -600])


def test_empty_inputs():
    for empty in ([], (), np.array([], int), np.array([])):
        assert bigint.convolve(empty, [1, 2]) == bigint.convolve(np.arange(300), empty) == []


@pytest.mark.parametrize(
    "f", [[1.0], [1, 2.5], np.ones(300), np.array([1, 0.5], object), ["1"], [1j], [[1]], 5, None]
)
def test_only_integers_are_taken(f):
    for g in ([1], []):
        with pytest.raises(TypeError):
            bigint.convolve(f, g)


def test_masked_entries_are_not_read_through():
    with pytest.raises(TypeError):
        bigint.convolve(np.ma.masked_equal(np.arange(300), 7), [1])


def test_bad_shapes_and_moduli():
    with pytest.raises(ValueError, match="one dimension"):
        bigint.convolve(np.ones((2, 2), int), [1])
    with pytest.raises(ValueError, match="modulus"):
        bigint.convolve([], [1], modulus=0)
    with pytest.raises(TypeError):
        bigint.convolve([1], [1], modulus=7.0)


def test_max_bits_limits_each_coefficient():
    f = [2**2000] * 50
    with bigint.settings(max_bits=4096):
        h = bigint.convolve(f, f)
        words = bigint.convolve(np.full(500, 2**62), np.full(500, 2**62))
        reduced = bigint.convolve([2**4000], [2**4000], modulus=3**2530)
        for g in ([2**2095] * 50, [2**4000]):
            with pytest.raises(OverflowError, match="max_bits"):
                bigint.convolve(f, g)
    assert_same(h, definition(f, f))
    assert max(words) == 500 << 124
    assert_same(reduced, [2**8000 % 3**2530])


HUGE = random_bits(200_000)


@pytest.mark.parametrize(
    ("f", "g"),
    [
        ([1, -2] * 2500 + [HUGE] + [3] * 5000, [1, -1, 2, 5]),
        ([HUGE, 1, HUGE] + [3] * 10_000 + [-HUGE] * 3, [1, -1, 2, 5]),
        ([HUGE] + [3] * 10_000, [1] + [0] * 10_000 + [-HUGE >> 199_000]),
        (([HUGE] + [0] * 499) * 20, [1, -1, 2, 5]),
        (([HUGE] + [0] * 49) * 25, ([7] + [0] * 49) * 400),
    ],
    ids=["one outlier", "outliers at both ends", "sparse partner", "gaps", "common stride"],
)
def test_uneven_sizes_do_not_blow_up(f, g):
    """Slots of one size would take 250 MB for each copy of the product."""
    tracemalloc.start()
    try:
        h = bigint.convolve(f, g)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 100e6
    assert_same(h, definition(f, g))


def test_a_result_that_cannot_fit_is_refused():
    with pytest.raises(MemoryError):
        bigint.convolve(np.broadcast_to(1, 2**45), [1], modulus=7)
    with pytest.raises(MemoryError):
        bigint.convolve([BigInt(1) << 2 * 10**8], [1] * 100_000)


@pytest.mark.slow
def test_one_huge_coefficient_among_a_million():
    f = [k % 201 - 100 for k in range(10**6)]
    f[123_456] = random_bits(10**7)
    assert_convolves(f, [3, -1, 4, 1])


@pytest.mark.slow
def test_arrays_of_a_million_entries():
    f, g = np.random.default_rng(0).integers(-(2**30), 2**30, (2, 10**6))
    point, prime = 123_456_789, 2**61 - 1

    def value(coefficients):
        total = 0
        for coefficient in reversed(coefficients):
            total = (total * point + int(coefficient)) % prime
        return total

    assert value(bigint.convolve(f, g)) == value(f) * value(g) % prime
