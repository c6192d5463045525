"""Every operator against int, for every sign and with int on either side."""

import operator

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import assert_same, integers

from bigint import BigInt

LINEAR = [operator.add, operator.sub, operator.and_, operator.or_, operator.xor]
COMPARISONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]
DIVISIONS = [operator.floordiv, operator.mod, divmod]
UNARY = [operator.neg, operator.pos, operator.invert, abs]

EDGES = sorted(
    {
        sign * ((1 << bits) + offset)
        for bits in (0, 15, 16, 30, 32, 60, 62, 63, 64, 127, 128, 192)
        for offset in (-1, 0, 1)
        for sign in (1, -1)
    }
)


def check(operation, a, b):
    expected = operation(a, b)
    for x, y in (BigInt(a), BigInt(b)), (a, BigInt(b)), (BigInt(a), b):
        assert_same(operation(x, y), expected)


@pytest.mark.parametrize("operation", [*LINEAR, *COMPARISONS, *DIVISIONS, operator.mul])
def test_every_pair_of_word_edges(operation):
    for a in EDGES:
        for b in EDGES:
            if b or operation not in DIVISIONS:
                check(operation, a, b)


def test_powers_around_one_word():
    for a in range(-9, 10):
        for n in range(70):
            check(operator.pow, a, n)


@given(integers(6000), integers(6000))
def test_linear_operators_and_comparisons(a, b):
    x = BigInt(a)
    for operation in LINEAR + COMPARISONS:
        check(operation, a, b)
        check(operation, a, a + b % 3 - 1)
        assert_same(operation(x, x), operation(a, a))


@given(integers(20_000), integers(20_000))
def test_products(thresholds, a, b):
    check(operator.mul, a, b)
    x = BigInt(a)
    assert_same(x * x, a * a)


@given(integers(12_000), integers(12_000).filter(bool), st.integers(-1, 1))
def test_divisions(thresholds, a, b, offset):
    for operation in DIVISIONS:
        check(operation, a, b)
        check(operation, a * b + offset, b)


@pytest.mark.parametrize("operation", [*DIVISIONS, operator.truediv])
@pytest.mark.parametrize("a", [0, 7, -(2**5000)], ids=["zero", "small", "large"])
def test_division_by_zero(operation, a):
    for x, y in (BigInt(a), 0), (a, BigInt(0)), (BigInt(a), False):
        with pytest.raises(ZeroDivisionError):
            operation(x, y)


@given(integers() | st.sampled_from(EDGES))
def test_unary_operators_and_hash(a):
    for operation in UNARY:
        assert_same(operation(BigInt(a)), operation(a))
    assert (hash(BigInt(a)), bool(BigInt(a))) == (hash(a), bool(a))


@pytest.mark.parametrize("multiple", [0, 1, -1, 2**64, -(2**200)])
def test_hash_near_multiples_of_its_prime(multiple):
    for offset in range(-3, 4):
        a = multiple * (2**61 - 1) + offset
        assert hash(BigInt(a)) == hash(a)


@given(integers(), st.integers(0, 4000))
def test_shifts(a, count):
    check(operator.lshift, a, count)
    check(operator.rshift, a, count)


def test_shifts_at_word_edges():
    for a in EDGES:
        for count in (0, 1, 31, 32, 62, 63, 64, 65, 128, 200):
            check(operator.lshift, a, count)
            check(operator.rshift, a, count)


@pytest.mark.parametrize("operation", [operator.lshift, operator.rshift])
@pytest.mark.parametrize("count", [-1, -(2**100)])
def test_negative_shift(operation, count):
    with pytest.raises(ValueError, match="negative shift count"):
        operation(BigInt(0), count)


@pytest.mark.parametrize("other", ["1", None, b"1", {1}])
def test_unrelated_types_are_refused(other):
    for operation in [*LINEAR, operator.floordiv, operator.lt, operator.pow, operator.lshift]:
        with pytest.raises(TypeError):
            operation(BigInt(1), other)
    assert BigInt(1) != other


def test_bool_is_an_integer():
    for operation in [*LINEAR, *DIVISIONS, operator.mul, operator.pow, operator.lshift]:
        assert_same(operation(BigInt(6), True), operation(6, True))
        assert_same(operation(True, BigInt(6)), operation(True, 6))
