"""The kernel's products by name, and the bound that makes the FFT exact."""

import bisect
import itertools

import pytest
from gmpy2 import mpz
from hypothesis import given
from support import assert_same, hard_inputs, integers, random_bits, repeated

import bigint
from bigint import BigInt, _core

KERNEL_ALGORITHMS = ["schoolbook", "karatsuba", "fft", "ntt"]


def check_product(a, b, algorithm):
    assert_same(bigint.multiply(a, b, algorithm=algorithm), int(mpz(a) * b))


def plan_of(a, b, algorithm):
    return bigint.Plan(*_core.explain_product(BigInt(a), BigInt(b), algorithm))


def lengths(low, high, odd_parts):
    """Each transform length from 2**low up to, but without, 2**high."""
    return [
        odd << power
        for power in range(6, 32)
        for odd in odd_parts
        if low <= (odd << power).bit_length() - 1 < high
    ]


@pytest.mark.parametrize("algorithm", KERNEL_ALGORITHMS)
@given(integers(25_000), integers(25_000))
def test_named_algorithms(algorithm, a, b):
    check_product(a, b, algorithm)
    check_product(a, a, algorithm)


@pytest.mark.parametrize("algorithm", KERNEL_ALGORITHMS)
def test_every_small_shape_of_all_ones(algorithm):
    for a_words in range(1, 45):
        for b_words in range(1, a_words + 1, 3):
            check_product((1 << 64 * a_words) - 1, (1 << 64 * b_words) - 1, algorithm)


@pytest.mark.parametrize("algorithm", [None, *KERNEL_ALGORITHMS])
@pytest.mark.parametrize("ratio", [5.9, 6.1, 30, 700])
def test_lopsided(algorithm, ratio):
    a, b = random_bits(400_003), random_bits(int(400_003 / ratio))
    check_product(a, -b, algorithm)
    check_product((1 << 400_000) - 1, b, algorithm)
    check_product(a << 200_000, b, algorithm)  # whole blocks of zeros
    width = plan_of(a, b, "fft").digit_bits
    check_product(
        repeated(1 << width - 1, width, 400_003),
        repeated(1 << width - 1, width, b.bit_length()),
        algorithm,
    )


def check_fft_at_the_top_of(length):
    """The hard inputs, at the largest size of each digit width that this length is used with:
    the one that fills it, and one that wraps around."""
    widths_used = 0
    for width, excess in itertools.product(range(8, 22), (0, length // 32)):
        bits = (length + excess) * width - 1
        if not 2**38 < length * 4**width < 2**52:  # far from any width that could be chosen
            continue
        typical = random_bits(bits)
        if plan_of(typical, typical + 2, "fft")[1:3] != (length, width):
            continue
        widths_used += 1
        inputs = [
            typical,
            strongest_accepted(length, width, bits),
            *hard_inputs(width, bits).values(),
        ]
        for a in inputs:
            check_product(a, a, "fft")
            assert (
                _core.observed_error(BigInt(a), BigInt(a), "fft")
                < plan_of(a, a, "fft").error_bound
                < 0.5
            )
        check_product(inputs[1], inputs[4], "fft")
    if not widths_used and length % 5 == 0:
        pytest.skip("on this kernel, plain products wrap around in the length before")
    assert widths_used


def strongest_accepted(length, width, bits):
    """Equal digits, as large as the bound lets them be before the width is narrowed."""

    def number(step):
        return repeated((step << width - 1) // 64 - 1, width, bits) | 1 << bits - 1

    def is_narrowed(step):
        x = BigInt(number(step))
        return plan_of(x, x, "fft")[1:3] != (length, width)

    return number(bisect.bisect_left(range(1, 65), True, key=is_narrowed))


@pytest.mark.parametrize("length", lengths(6, 17, (1, 3, 5, 7)))
def test_fft_hard_inputs(length):
    check_fft_at_the_top_of(length)


@pytest.mark.slow
@pytest.mark.parametrize("length", lengths(17, 20, (1, 3, 5, 7)))
def test_fft_hard_inputs_up_to_2_to_the_24_bits(length):
    check_fft_at_the_top_of(length)


@pytest.mark.slow
@pytest.mark.parametrize("length", [*lengths(20, 22, (1, 3, 5, 7)), 4 << 20, 5 << 20])
def test_fft_hard_inputs_up_to_2_to_the_26_bits(length):
    check_fft_at_the_top_of(length)


def test_hard_input_narrows_the_digits():
    bits = 2**20 - 1
    typical = plan_of(random_bits(bits), random_bits(bits, 1), "fft")
    hard = hard_inputs(typical.digit_bits, bits)["alternating"]
    assert plan_of(hard, hard, "fft").digit_bits < typical.digit_bits


def test_repeated_7fff_limbs_at_16_megabits():
    a = repeated(0x7FFF, 16, 2**24)
    check_product(a, a, "fft")


def check_ntt_at_the_top_of(length):
    bits = length * 32 - 1
    for a in hard_inputs(64, bits).values():
        assert plan_of(a, a, "ntt") == ("ntt", length, 64, None)
        check_product(a, a, "ntt")
    check_product(random_bits(bits), -random_bits(bits, 1), "ntt")


@pytest.mark.parametrize("length", lengths(6, 17, (1, 3, 5)))
def test_ntt_hard_inputs(length):
    check_ntt_at_the_top_of(length)


@pytest.mark.slow
@pytest.mark.parametrize("length", lengths(17, 20, (1, 3, 5)))
def test_ntt_hard_inputs_up_to_2_to_the_24_bits(length):
    check_ntt_at_the_top_of(length)


@pytest.mark.slow
@pytest.mark.parametrize("length", [*lengths(20, 21, (1, 3, 5)), 1 << 21])
def test_ntt_hard_inputs_up_to_2_to_the_26_bits(length):
    check_ntt_at_the_top_of(length)


@pytest.mark.slow
@pytest.mark.parametrize(("digits", "width"), [(0.979 * 2**23, 64), (1.01 * 2**23, 63)])
def test_ntt_where_the_primes_are_just_enough(digits, width):
    """The middle coefficient of a square of equal digits reaches the bound."""
    a = BigInt(repeated((1 << width - 1) - 1, width, int(digits * 0.998) * width))
    assert plan_of(a, a, "ntt").digit_bits == width
    square, prime = bigint.multiply(a, a, algorithm="ntt"), 2**61 - 1
    assert hash(int(square)) == hash(int(a)) ** 2 % prime


@pytest.mark.parametrize("algorithm", ["fft", "ntt"])
@pytest.mark.parametrize("threads", [1, 2, 3, 8])
def test_thread_count_changes_nothing(algorithm, threads):
    with bigint.settings(threads=threads, thresholds={"mul_threads": 1}):
        for bits in (9_000, 300_007, 3_000_017):
            width = plan_of(random_bits(bits), random_bits(bits), algorithm).digit_bits
            check_product(random_bits(bits), -random_bits(bits, 1), algorithm)
            hard = hard_inputs(width, bits)["alternating"]
            check_product(hard, hard, algorithm)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["fft", "ntt"])
def test_a_product_that_borrows_its_result_for_scratch(algorithm):
    a, b = BigInt(random_bits(2 * 10**8)), BigInt(random_bits(16 * 10**7))
    product = bigint.multiply(a, b, algorithm=algorithm)
    assert hash(product) == hash(a) * hash(b) % (2**61 - 1)


def test_explain_follows_the_thresholds():
    def chosen(words):
        a, b = random_bits(64 * words), random_bits(64 * words, 1)
        return bigint.explain("mul", a, b)

    with bigint.settings(thresholds={"mul_karatsuba": 10, "mul_fft": 100, "mul_ntt": 1000}):
        names = [chosen(words).algorithm for words in (9, 10, 99, 100, 999, 1000)]
        assert names == ["schoolbook", "karatsuba", "karatsuba", "fft", "fft", "ntt"]
        assert chosen(10) == ("karatsuba", None, None, None)
        plan = chosen(500)
    assert 2 * plan.length * plan.digit_bits >= 2 * 64 * 500
    assert 0 < plan.error_bound < 0.5


def test_bad_arguments():
    with pytest.raises(ValueError, match=r"schoolbook.*ntt.*furer"):
        bigint.multiply(0, 0, algorithm="toom")
    with pytest.raises(ValueError, match="mul, divmod"):
        bigint.explain("add", 1, 2)
    for bad in (1.0, "1", None):
        with pytest.raises(TypeError):
            bigint.multiply(bad, 1)


@pytest.mark.slow
def test_fft_refuses_past_its_limit():
    x = BigInt(1) << 2**31
    with pytest.raises(OverflowError, match="ntt"):
        bigint.multiply(x, x, algorithm="fft")
