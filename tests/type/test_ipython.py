"""How IPython, and so Jupyter, shows a number."""

import pytest
from IPython.core.formatters import DisplayFormatter
from IPython.lib.pretty import pretty

import bigint
from bigint import BigInt
from bigint.compat import mpz

each_type = pytest.mark.parametrize("kind", [BigInt, mpz])


def short_form(x):
    digits, sign = str(abs(int(x))), "-" * (x < 0)
    return f"<{type(x).__name__} {sign}{digits[:20]}...{digits[-20:]} ({len(digits):,} digits)>"


@each_type
@pytest.mark.parametrize("k", [4301, 5000, 12_345])
def test_the_ends_and_the_length_are_exact(kind, k):
    for value in 10**k - 1, 10**k, 10**k + 1, 10**k - 2 ** (k + 9), 123 * 10**k - 1, 7 ** (2 * k):
        for x in kind(value), kind(-value):
            assert pretty(x) == short_form(x)
            assert (str(x), repr(x)) == (str(int(x)), f"{kind.__name__}({int(x)})")


@each_type
def test_what_int_can_show_is_shown_whole(kind):
    for x in kind(0), kind(-5), kind(10**4300 - 1):
        assert pretty(x) == repr(x)
    assert pretty(kind(10**4300)) == short_form(kind(10**4300))


def test_a_cell_shows_containers_as_plain_text():
    x = BigInt(3) ** 20_000
    shown, _ = DisplayFormatter().format({"key": [(x,), {mpz(x)}]})
    assert list(shown) == ["text/plain"]
    assert short_form(x) in shown["text/plain"] and short_form(mpz(x)) in shown["text/plain"]


def test_the_largest_known_mersenne_prime_under_a_low_limit():
    x = (BigInt(1) << 136_279_841) - 1
    last = pow(2, 136_279_841, 10**20) - 1
    with bigint.settings(max_bits=1000):
        text = pretty(x)
    assert text.startswith("<BigInt 881694327") and text.endswith(f"{last} (41,024,320 digits)>")


def test_a_subclass_keeps_its_name_or_its_own_repr():
    class Named(BigInt):
        pass

    class Secret(BigInt):
        def __repr__(self):
            return "secret"

    assert pretty(Named(10**5000)) == short_form(Named(10**5000))
    assert pretty(Secret(10**5000)) == "secret"
