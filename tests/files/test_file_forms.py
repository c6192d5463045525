"""Tables, labels and compression, and the advice that their messages give."""

import ast
import bz2
import csv
import gzip
import io
import lzma
import os
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import assert_same, integers, not_on_windows

import bigint
from bigint import load, load_all
from bigint._cli import main
from bigint._files import lines

LONG, OTHER = 10**49 + 9, 7**59
HEX, PRIME, SECOND, N = {"base": 16}, {"column": "prime"}, {"column": 1}, {"name": "n"}


@pytest.fixture
def write(tmp_path):
    def writer(content):
        path = tmp_path / "n.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return writer


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("n,prime\n26,101\n27,103\n", PRIME),
        ("n,prime\n26,101\n27,103\n", SECOND),
        ("n, Prime \n26, 101\n27, 103", PRIME),
        ("n;prime;\n26;101;\n27;103;\n;;\n", PRIME),
        ("n\tprime\n26\t101\n27\t103", PRIME),
        ("  n   prime\n 26     101 # note\n 27\t103", PRIME),
        ("# A000040\n26 101\n27 103\n", SECOND),
        ("Some primes\n26 101\n27 103\n", SECOND),
        ("# n prime\n26 101\n27 103\n", PRIME),
        ("#,prime\n26,101\n27,103\n", PRIME),
        (",prime\n0,101\n1,103\n", PRIME),
        ("sep=|\nn|prime\n26|101\n27|103", PRIME),
        ('"n","prime"\n"26","101"\n"27","103"\n""\n', PRIME),
        ("Primes,\nAs of 2024-01-05,\n,\nn,prime\n26,101\n27,103", SECOND),
        ("Year,2024\nn,prime,note\n26,101,\n27,103,x", SECOND),
        ("Year,2024\nn,prime\n26,101\n27,103", PRIME),
        ('note,prime\n"a, ""b""\n# c\n\n5,7",101\nkey #2;x,103', PRIME),
        ("first name,prime\nAnn Lee,101\nBo,103", PRIME),
        ("ann,101\nbo,103", SECOND),
        ('n,prime\n26,\'101\n27,="103"', PRIME),
        ("n,prime\n#N/A,101\n#REF!,103", PRIME),
        ("city,2024\nRome,101\nOslo,103", {"column": "2024"}),
        ("n,e\nff,65\nfe,67", SECOND | HEX),
        ("n,größe\n26,101\n27,103".encode("cp1252"), {"column": "Größe"}),
        ("n\tprime\r\n26\t101\r\n27\t103\r\n".encode("utf-16"), PRIME),
        ("prime\n101\n103", PRIME),
        ("101\n103", {"column": 0}),
        ('"prime"\n"101"\n"103"\n""\n', {}),
        ("prime,\n101,\n103,\n", {}),
        (",prime\n,101\n,103\n", {}),
        ("101;\n103;\n", {}),
        ("sep=;\nprime\n101\n103", {}),
        ("Report 2024\nTwo primes\n\nprime\n101\n103", {}),
        ("e\n101\n103", {}),
        ("A000040\n101\n103", {}),
        ("Primes\np\n101\n103", {}),
        ("M127\n101\n103", {}),
        ("Count: 2\n101\n103", {}),
        ("#N/A marks a gap\n101 # was #REF!\n103", {}),
        ("n = 101\nn = 103", {}),
        ("n = 101\ne = 3\nN = 5\nn: 0x67", N),
        ("e=3, n=101\ne=5 n=103;", N),
        ('{\n"n": "101",\n"n": 103\n}', N),
    ],
)
def test_reads_two_primes(write, content, options):
    assert_same(load_all(write(content), **options), [101, 103])


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ('"3,233"\n"4,087"', {}, [3233, 4087]),
        ('n,v\n1,"3,233"', SECOND, [3233]),
        ('sep=;\nn;v\n1;"3,233"\n2;1,234,567', SECOND, [3233, 1234567]),
        ("n v\n1 3,233\n2 4,087", SECOND, [3233, 4087]),
        ("v\n3,233\n1,234,567", {"column": "v"}, [3233, 1234567]),
        ("3,233\n4,087", {}, [3233, 4087]),
        ("1,234\n5,678", {}, [1234, 5678]),
        ("The primes\n1 009\n7 919", {}, [1009, 7919]),
        (f"C50\n{LONG}\n{OTHER}", {}, [LONG, OTHER]),
        ("Sizes, in bytes\n1,234\n5,678,901", {}, [1234, 5678901]),
        ("# Two numbers\n1 234\n5 678", {}, [1234, 5678]),
        ("n,prime\n", PRIME, []),
        ("", SECOND, []),
    ],
)
def test_groups_and_empty_tables(write, content, options, expected):
    assert_same(load_all(write(content), **options), expected)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("26,101", {}, 26101),
        ("Mersenne prime\n524 287", {}, 524287),
        ("The eighth Mersenne prime\n2 147 483 647", {}, 2**31 - 1),
        (f"Digits: 50\n{LONG}", {}, LONG),
        (f"p = 127\n{2**127 - 1}", {}, 2**127 - 1),
        (f"C50\n{LONG}", {}, LONG),
        ('"3,233"', {}, 3233),
        ("3233;", {}, 3233),
        ("n,e\n3233,17", {"column": "e"}, 17),
        ("A key\nn = 3233", {}, 3233),
        ("n = 12\\\n34", {}, 1234),
        ("pub: 04:ab:\ncd:ef", {}, 0x4ABCDEF),
        ("writing RSA key\nModulus=0B1", {}, 0xB1),
        ("Exponent: 65537 (0x10001)", HEX, 65537),
        ("n:\n3233\ne:\n17", {"name": "e"}, 17),
        ("n = 32\n33\ne = 17", N | {"wrapped": True}, 3233),
        ("N = 3233\nE = 17", N, 3233),
    ],
)
def test_reads_one(write, content, options, expected):
    assert_same(load(write(content), **options), expected)


@pytest.mark.parametrize(
    ("content", "options", "line", "cause"),
    [
        (f"n: {LONG}\n{OTHER}", {}, 1, "title or hold data"),
        (f"n: {LONG}\n{OTHER}", N, 2, "rest of 'n'"),
        ("n = 3233\n17", {}, 1, "title or hold data"),
        ("ab\n10\n25", {"many": True}, 1, "base=16"),
        ('"ab"\n"10"\n"25"', {"many": True}, 1, "base=16"),
        ("x,ab\ny,10\nz,25", SECOND, 1, "title or hold data"),
        ("l01\n103", {"many": True}, 1, "title or hold data"),
        ("NaN\n103", {}, 1, "missing"),
        ("prime\nlost\n103", {"many": True}, 2, "bad number"),
        ("Prime\nunknown\n103", {"many": True}, 2, "missing"),
        ("1 2\n2 #N/A", {"many": True}, 1, "fails at line 2: #N/A"),
        ("ann 101\nbo 103\n107", {}, 2, "bad number"),
        ("n,prime\n26,\n27,103", PRIME, 2, "no number"),
        ("26,\n27,103", SECOND, 1, "no number"),
        ("who,prime\nann,unknown\nbo,103", SECOND, 2, "title or hold data"),
        ("n,prime\n26,101\n27", PRIME, 3, "1 cell"),
        ("n,prime\n26,1,009\n27,1,013", PRIME, 2, "3 cells"),
        ("n,prime\n26,1,009\n27,1,013", SECOND, 2, "3 cells"),
        ("n,prime,note\n26,101,\n27,1,013,", PRIME, 3, "4 cells"),
        ("n,prime\n26,101\nn,prime\n27,103", PRIME, 3, "not a digit"),
        ("n,prime\n26,1.23E+15", PRIME, 2, "decimal point"),
        ('n,prime\n26,"101\n27,103', PRIME, 2, "quotes"),
        ("n,prime\n#26,101\n27,103", PRIME, 2, "comment or a row"),
        ("n,prime\n26,101\n27,103\nTotal,204", PRIME, 4, "total"),
        ("n,prime\n26,101", {"column": "p"}, 1, "no column.*'n', 'prime'"),
        ("prime,prime\n26,101", PRIME, 1, "2 columns"),
        ("26,101", {"column": 2}, 1, "no column 2"),
        ("1 2\n2 3", {"column": "1"}, 1, "no header"),
        ("year,2023\n1,5\n2,7", SECOND, 1, "header or a row"),
        ("d,e\n1,5\n2,7", SECOND | HEX, 1, "header or a row"),
        ("size\n3,233\n7,087", {"column": 0}, 1, "one column"),
        ("1 3,233\n2 4,087", SECOND, 1, "commas or by spaces"),
        ('"1"\n"2"\n"x"', {"many": True}, 3, "not a digit"),
        (",5", {}, 1, "irregular"),
        ("n = 1\nn = 2", N, 2, "second value"),
        ("n = 1\ne = 2", {"name": "d"}, 1, "'n', 'e'"),
        ("n = 1\nkey 2: n = 5", N, 2, "not as its label"),
        ("n = 1.5\ne = 3", N, 1, "decimal point"),
        ("n = 17 (0x12)", N, 1, "differ"),
        ("n: 12:30", N, 1, "colons"),
        ("n:\n00:ab:\ne: 3", N, 1, "cut short"),
        ("n,prime\n" + "26,101\n" * 9 + "a\0b,103", PRIME, 11, "must be text"),
        (b"PK\3\4\x14\0", {}, 1, "workbook"),
    ],
)
def test_refuses(write, content, options, line, cause):
    options = dict(options)
    function = load_all if options.pop("many", "column" in options) else load
    with pytest.raises(ValueError, match=rf"n\.txt, line {line}: .*{cause}"):
        function(write(content), **options)


@pytest.mark.parametrize(
    "cell", ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#WERT!"]
)
@pytest.mark.parametrize("row", ["{}", '"{}"', "{},", "7,{}", "7 {}", "7\t{}", "7;{}"])
@pytest.mark.parametrize("position", range(3))
def test_an_error_cell_is_no_comment(write, cell, row, position):
    cells = ["101", "103"]
    cells.insert(position, cell)
    path = write("\n".join(map(row.format, cells)))
    with pytest.raises(ValueError, match=rf"line {position + 1}: .*{re.escape(cell)}"):
        load_all(path, column=1 if row.startswith("7") else None)


def advised(message):
    """Each piece of advice, as the keywords to pass and whether to call load_all."""
    for clause in message.split("; ")[1:]:
        found = re.findall(r"(\w+)=('[^']*'|\w+)", clause)
        if found or "load_all" in clause:
            yield {key: ast.literal_eval(value) for key, value in found}, "load_all" in clause


@pytest.mark.parametrize(
    ("function", "content", "options", "results"),
    [
        (load_all, "n,prime\n26,101\n30,113", {}, [[101, 113], [26101, 30113]]),
        (load_all, "# n,prime\n26,101\n30,113", {}, [[101, 113], [26101, 30113]]),
        (load_all, "sep=,\n26,101\n30,113", {}, [[101, 113], [26101, 30113]]),
        (load_all, "200 211\n201 223\n202 227", {}, [[211, 223, 227], [200211, 201223, 202227]]),
        (load_all, "1 2\n2 3\n3 5", {}, [[2, 3, 5]]),
        (load_all, "n;p;note\n1;2;x\n2;3;y", {}, [[2, 3]]),
        (load_all, "n;v\n1;3,233", SECOND, [[3233]]),
        (load_all, "ab\n10\n25", {}, [[0xAB, 0x10, 0x25]]),
        (load_all, "n,v\n1,ff\n2,1a", SECOND | {"column": "v"}, [[0xFF, 0x1A]]),
        (load, "n,prime\n26,101", {}, [101, 26101]),
        (load, "200 211\n201 223", {}, [[211, 223], [200211, 201223]]),
        (load, "n,prime\n26,101", {"wrapped": True}, [101, 26101]),
        (load, "n,prime\n26,101\n27,103", PRIME, [[101, 103]]),
        (load, "12\n34", {}, [1234, [12, 34]]),
        (load, "12\n-34", {}, [[12, -34]]),
        (load, "0x12\n0x34", {}, [[0x12, 0x34]]),
        (load, "1E+09", {}, []),
        (load, "n = 3233\ne = 17", {}, [3233]),
        (load, "x = 1.5\ne = 17", {}, [17]),
        (load, "n = 1\nn = 2", {}, [[1, 2]]),
        (load, "n = 32\n33", N, [3233]),
        (load, "Modulus=3233", {}, [0x3233, 3233]),
    ],
)
def test_advice_gives_the_right_numbers(write, function, content, options, results):
    path = write(content)
    with pytest.raises(ValueError) as caught:
        function(path, **options)
    assert results == [
        (load_all if many else function)(path, **options | keywords)
        for keywords, many in advised(str(caught.value))
    ]


def test_a_leading_zero_anywhere_shows_groups(write):
    numbers = [1000 * k + 500 for k in range(1, 900)] + [900_001]
    assert load_all(write("\n".join(f"{x:,}" for x in numbers))) == numbers


@given(
    st.lists(st.tuples(st.text('ab ,;"#\n', max_size=6), integers(200)), min_size=1, max_size=5),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC]),
)
def test_whatever_csv_writes(tmp_path_factory, rows, delimiter, quoting):
    text = io.StringIO()
    table = [("id", "note", "x"), *((i, note, int(x)) for i, (note, x) in enumerate(rows))]
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows(table)
    path = tmp_path_factory.getbasetemp() / "table.csv"
    path.write_bytes(text.getvalue().encode())
    assert load_all(path, column="x") == load_all(path, column=2) == [x for _, x in rows]


def test_a_cell_longer_than_csv_allows(write):
    limit, x = csv.field_size_limit(), bigint.BigInt(10) ** 150_000 - 1
    path = write(f'a,b,c\n"{x:,}",{x + 1},"-{x}"\n')
    assert [load(path, column=name) for name in "abc"] == [x, x + 1, -x]
    assert csv.field_size_limit() == limit


def test_a_fault_below_the_sample(write):
    with pytest.raises(ValueError, match=r"line 1001: .*second column"):
        load_all(write(',"1"\n' * 1000 + '2,"1"\n'))


@pytest.mark.parametrize(
    ("content", "options"), [("n,p\n1,{}", SECOND), ("n = {}", N), ('"{}"', {})]
)
def test_max_bits_names_the_line(write, content, options):
    path = write(content.format("9" * 1000))
    with bigint.settings(max_bits=1000), pytest.raises(OverflowError, match=r"n\.txt, line \d"):
        load(path, **options)


def test_bad_choices(write):
    for options in {"column": -1}, N | SECOND:
        with pytest.raises(ValueError, match="column"):
            load(write("1"), **options)
    for options in {"column": 1.0}, {"name": 1}:
        with pytest.raises(TypeError):
            load(write("1"), **options)


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_compressed(write, monkeypatch, compress):
    first, second = compress(b"n,p\n" + b"1,101\n" * 2000), compress(b"2,103\n")
    assert load(write(compress("12".encode("utf-16")))) == 12
    assert load_all(write(compress(b""))) == []
    for size in 7, 1000, 1 << 18:
        monkeypatch.setattr(lines, "_BLOCK_BYTES", size)
        assert load_all(write(first + second + bytes(8)), column="p") == [101] * 2000 + [103]
    for broken in first[:-3], first + second[:-3], first + b"?" + second[1:]:
        with pytest.raises(ValueError, match=r"cut short|damaged"):
            load_all(write(broken), column="p")


@not_on_windows("/dev/fd")
def test_the_limit_spares_a_plain_file(write, monkeypatch):
    monkeypatch.setattr(lines, "MAX_TEXT_BYTES", 10_000)
    text = b"1\n" * 5000
    assert len(load_all(write(gzip.compress(text)))) == 5000
    assert len(load_all(write(text * 2))) == 10_000
    with pytest.raises(ValueError, match="10,000 bytes"):
        load_all(write(gzip.compress(text + b"1")))
    reader, writer = os.pipe()
    with open(reader, "rb"), open(writer, "wb", buffering=0) as pipe:
        pipe.write(text + b"1")
        pipe.close()
        with pytest.raises(ValueError, match="10,000 bytes"):
            load_all(f"/dev/fd/{reader}")


@not_on_windows("/dev/zero")
def test_endless_zeros():
    with pytest.raises(ValueError, match=r"line 1: .*must be text"):
        load("/dev/zero")


def test_the_command(write, capsys):
    def calc(*arguments):
        main(["calc", *map(str, arguments)])
        return "".join(capsys.readouterr())

    path = write("n = 3233\ne = 17")
    assert calc("n+e", f"--let=n={path}", "--name=n", f"--let=e={path}", "--name=e") == "3250\n"
    assert calc("a+b", "--name=e", f"--let=a={path}", f"--let=b={path}") == "34\n"
    assert "--name 'n'" in calc("a", f"--let=a={path}")
    assert "one --name" in calc("a", f"--let=a={path}", "--name=n", "--column=1")
    let = f"--let=x={write('n,prime' + chr(10) + '26,101')}"
    assert re.search("--column 'prime'.*--grouped$", calc("x", let))
    assert calc("x", let, "--column=1") + calc("x", let, "--grouped") == "101\n26101\n"
    write("n,prime\n26,101\n27,103")
    assert "load_all and" not in calc("x", let)
    assert calc("prod(x)", let, "--column=prime") == f"{101 * 103}\n"
