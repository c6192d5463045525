"""The rows for the types: operators, conversions and methods."""

from benchmarks.grid.row import FLOATS, POWERS, Row, pickling, rows


def _mixes(template: str, x: str, y: str) -> list[Row]:
    """Each mix of signs, an int on either side, and an operand of one word."""
    signs = [(x, y), (f"neg_{x}", y), (x, f"neg_{y}"), (f"neg_{x}", f"neg_{y}")]
    ints = [(x, f"int_{y}"), (f"int_{x}", y)]
    words = [("a", "word"), ("neg_a", "7")]
    return rows(*(template.format(*pair) for pair in [*signs, *ints, *words]))


INTEGER = [
    *(row for symbol in "+-*&|^" for row in _mixes(f"{{}} {symbol} {{}}", "a", "b")),
    *(
        row
        for form in ("{} // {}", "{} % {}", "divmod({}, {})")
        for row in _mixes(form, "wide", "b")
    ),
    *rows("a + 1", "1 - a", "7 * a", "a * 7", "a * a", "a * half", "a & 1", "a & 0xFFFF"),
    *rows("a // 2", "a // 10", "a % 2", "a % 10", "a // b", "a % b", "half % m", "a * b % m"),
    *rows("a / b", "neg_a / b", "a / int_b", "int_a / b"),
    *rows("a << 1", "a << 37", "a << k", "neg_a << k", "int_a << Z(37)"),
    *rows("a >> 1", "a >> 37", "a >> k", "neg_a >> k", "int_a >> Z(5)"),
    *rows("-a", "-neg_a", "+a", "~a", "abs(a)", "abs(neg_a)", "bool(a)"),
    *rows("a ** 2", "neg_a ** 2", "a ** 3", "neg_a ** 3", "a ** 7", "Z(3) ** n", "2 ** Z(n)"),
    *rows("pow(a, 2, m)", "pow(a, 65537, m)", "pow(a, 65537, even_m)", "pow(unit, -1, m)"),
    *rows("pow(a, e, m)", "pow(a, e, even_m)", "pow(neg_a, int_e, int_m)", cap=POWERS),
    *rows("pow(2, e, m)", cap=POWERS),
    *rows("a < b", "a <= b", "a > b", "a >= b", "a == b", "a != b", "a == same_a"),
    *rows("neg_a < b", "neg_a < neg_b", "a < int_b", "int_a < b", "a == int_a", "a == 0", "a > 1"),
    *rows("hash(a)", "hash(neg_a)", "hash(a + 1)"),  # gmpy2 remembers a number's hash
    *rows("int(a)", "int(neg_a)", "a.__index__()", "Z(int_a)", "Z(int_neg_a)", "Z(a)"),
    *rows("float(a)", "Z(double)", "a < double", cap=FLOATS),
    *rows("round(a)", "round(a, -2)", "math.floor(a)", "math.ceil(a)", "math.trunc(a)"),
    *rows("a.to_bytes(byte_count, 'big')", "neg_a.to_bytes(byte_count, 'little', signed=True)"),
    *rows("Z.from_bytes(data, 'big')", "Z.from_bytes(data, 'little', signed=True)"),
    *pickling("a", "pickled"),
    *rows("str(a)", "str(neg_a)", "Z(decimal)", "Z(hexadecimal, 16)", "hex(a)", "bin(a)"),
    Row("repr(a)", same_answer=False),
    *rows("f'{a}'", "f'{a:d}'", "f'{a:x}'", "f'{a:#x}'", "f'{a:b}'", "f'{a:064x}'", "f'{a:>30}'"),
    *rows("'%d' % a", "a.digits()", "a.digits(36)"),
    *rows("a.bit_length()", "neg_a.bit_length()", "a.bit_count()", "neg_a.bit_count()"),
    *rows("a.numerator", "a.denominator", "a.real", "a.imag", "a.conjugate()"),
    *rows("a.as_integer_ratio()", "a.is_integer()"),
]

RATIONAL = [
    *(
        Row(f"{x} {symbol} {y}")
        for symbol in "+-*/"
        for x, y in [("r", "s"), ("neg_r", "s"), ("r", "b"), ("int_b", "r"), ("r", "7")]
    ),
    *rows("r // s", "r % s", "divmod(r, s)", "int_b // r", "int_b % r", "divmod(int_b, r)"),
    *rows("r ** 2", "r ** -3", "-r", "+r", "abs(neg_r)", "bool(r)"),
    *rows("r < s", "r <= s", "r > s", "r >= s", "r == s", "r != s", "r == same_r", "r < 1"),
    *rows("hash(r)", "hash(-r)", "int(r)", "float(r)", "round(r)", "round(r, 2)"),
    *rows("math.floor(r)", "math.ceil(r)", "math.trunc(r)"),
    *rows("Q(a, b)", "Q(int_a, int_b)", "Q(a)", "Q(ratio_text)", "str(r)", "repr(r)", "r.digits()"),
    *rows("Q(double)", "Q.from_float(double)", cap=FLOATS),
    Row("Q.from_decimal(a_decimal)"),
    *pickling("r", "pickled_r"),
    *rows("r.numerator", "r.denominator", "r.real", "r.imag", "r.conjugate()"),
    *rows("r.as_integer_ratio()", "r.is_integer()"),
    # Below every denominator: gmpy2 2.3.2 loses a reference when it returns its own argument.
    Row("r.limit_denominator(100)"),
]

MODULUS = [
    Row("ring.reduce(wide)", "wide % m"),
    Row("ring.reduce(neg_wide)", "neg_wide % m"),
    Row("ring.mul(residue, b)", "residue * b % m"),
    Row("ring.mul(residue, residue)", "residue * residue % m"),
    Row("ring.pow(a, 65537)", "pow(a, 65537, m)"),
    Row("ring.pow(a, e)", "pow(a, e, m)", POWERS),
]
