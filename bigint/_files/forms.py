"""A file that is more than bare numbers: which form it has, and what to tell the caller.

An option is advised only after it has been tried on the start of the file.
"""

from collections.abc import Iterator
from copy import copy
from itertools import islice

from bigint._core import BigInt
from bigint._files import keys, labels, titles
from bigint._files.lines import Refusal, begins_with_letter, is_der, raw_lines
from bigint._files.reading import SAMPLE_LINES, Request, bare_numbers
from bigint._files.rows import is_data
from bigint._files.tables import Table
from bigint._files.words import listing

# With more in its first rows, a file is a long number in groups, and Ctrl-C would wait for a split.
_MOST_CELLS = 10**6

_KEY_ADVICE = "the file holds a key; pick a part of an RSA key with name='n' or name='e'"


def read_other_form(text: bytes, request: Request, as_bare: Refusal | None) -> list[BigInt]:
    """`as_bare` is why the file is not bare numbers, if that was tried."""
    if is_der(text):
        if part := keys.part_called(request.name or ""):
            return [keys.read_part(1, text, part)]
        raise Refusal(1, _KEY_ADVICE)
    if request.name is not None:
        return _by_name(text, request.name, request)
    if request.column is not None:
        return _by_column(text, request.column, request)
    assert as_bare is not None
    survey = _Survey(text, request)
    if survey.is_labelled():
        if name := survey.lone_name():
            return _by_name(text, name, request)
        raise Refusal(survey.line, survey.advice())
    return _as_table(text, request, as_bare)


def _by_name(text: bytes, name: str, request: Request) -> list[BigInt]:
    numbers: list[BigInt] = []
    for line, value in labels.named_values(text, name, request):
        if request.many or not numbers:
            numbers.append(value)
        elif value != numbers[0]:
            raise Refusal(line, f"{name!r} has a second value; read them all with load_all")
    if not numbers:
        survey = _Survey(text, request)
        found = survey.advice() if survey.is_labelled() else "the file has no labelled numbers"
        raise Refusal(1, f"no value is called {name!r}; {found}")
    return numbers


def _by_column(text: bytes, column: str | int, request: Request) -> list[BigInt]:
    table = Table(text, request)
    if table.names == [column] and len(table.filled_columns()) > 1:  # groups, without quotes
        return bare_numbers(text, request)
    return _collect(table.numbers(table.index_of(column)), request)


def _collect(cells: Iterator[tuple[int, BigInt]], request: Request) -> list[BigInt]:
    if request.many:
        return [value for _, value in cells]
    found = list(islice(cells, 2))
    if not found:
        raise Refusal(1, "the file holds no number")
    if len(found) > 1:
        raise Refusal(found[1][0], "the table has a second row; read a column with load_all")
    return [found[0][1]]


class _Survey:
    """The labels of a file, as far as it takes to see that it has several or is of another form."""

    def __init__(self, text: bytes, request: Request) -> None:
        self._text, self._request = text, request
        self.line, self._has_key = 1, False
        self._values = self._bare = self._doubtful = 0
        self._names: dict[str, None] = {}
        for position, entry in enumerate(labels.entries(text, request)):
            self._count(entry)
            if position >= SAMPLE_LINES and not self.lone_name():
                break

    def _count(self, entry: labels.Entry) -> None:
        base, first = self._request.base, entry.value[0] if entry.value else b""
        if entry.is_key:
            self._has_key = True
        elif entry.name and first and _is_value(first, base):
            if not self._names:
                self.line = entry.line
            self._names[entry.name] = None
            self._values += 1
            if self._request.wrapped and len(entry.value) > 1 and first[-1] not in b"\\:":
                self._bare += 1  # the labelled line could be a title
        elif not entry.name and labels.is_digits(first, base):
            self._bare += 1
        elif first != b"writing RSA key":
            line = entry.label + first
            title = not self._names and begins_with_letter(line)
            self._doubtful += not title or titles.holds_long_number(line, base or 10)

    def is_labelled(self) -> bool:
        return self._has_key or self._values > self._bare + self._doubtful * (len(self._names) < 2)

    def lone_name(self) -> str | None:
        """The name of every value, if nothing else in the file could be data."""
        if len(self._names) != 1 or self._bare or self._doubtful:
            return None
        [name] = self._names
        return name if not self._has_key or name == "Modulus" else None

    def advice(self) -> str:
        if self._has_key and not any(map(keys.part_called, self._names)):
            return _KEY_ADVICE
        readable = (name for name in self._names if self._reads(name))
        if example := next(readable, None):
            found = f"the file has values called {listing(list(self._names))}"
            return f"{found}; pick one, as in name={example!r}"
        if self._names and not self._has_key:
            _by_name(self._text, next(iter(self._names)), self._request)  # for its error
        return _KEY_ADVICE

    def _reads(self, name: str) -> bool:
        try:
            return bool(list(islice(labels.named_values(self._text, name, self._request), 2)))
        except Refusal:
            return False


def _is_value(text: bytes, base: int | None) -> bool:
    """A number, or an attempt at one. A date is neither."""
    is_date = text[4:5] == text[7:8] == b"-"
    return not is_date and labels.is_digits(text.strip(b"\"',;"), base)


def _as_table(text: bytes, request: Request, as_bare: Refusal) -> list[BigInt]:
    """The numbers, if they are a spreadsheet's single column."""
    head = b"\n".join(islice(raw_lines(text), SAMPLE_LINES))
    quoted = b'"' in head or b"'" in head
    if sum(map(head.count, b",;\t ")) > _MOST_CELLS:
        raise Refusal(as_bare.line, "; ".join([as_bare.cause, *_line_advice(head, request, False)]))
    try:
        table = Table(text, request)
    except Refusal as refusal:
        raise refusal if refusal.line >= as_bare.line else as_bare from None
    filled = table.filled_columns()
    if len(filled) == 1 and not _could_be_a_fragment(text, table):
        try:
            return _collect(table.numbers(filled[0], alone=True), request)
        except Refusal as refusal:
            further = refusal.line > as_bare.line or (refusal.line == as_bare.line and quoted)
            padded = any(cells != [line.strip()] for _, cells, line in table.body)
            if refusal.kind is not ValueError or (further and padded):
                raise
    options = _column_advice(table, request) if len(filled) > 1 else []
    cause, line = as_bare.cause, as_bare.line
    if options and (table.header or table.counts_up()):
        line = table.body[0][0]
        cause = "the file could be a table"
        cause += f" of {listing([name for name in table.names if name])}" * bool(table.header)
    raise Refusal(line, "; ".join([cause, *options, *_line_advice(head, request, bool(options))]))


def _could_be_a_fragment(text: bytes, table: Table) -> bool:
    """A lone `123,` could be cut short, and a lone `,5` could be a fraction."""
    if len(table.body) > 1 or table.header:
        return False
    line = table.body[0][2].strip()
    return line.startswith(b",") or (text.endswith(b",") and len(line) <= len(b"123,"))


def _column_advice(table: Table, request: Request) -> list[str]:
    refusal = None
    for index in islice(reversed(table.filled_columns()), SAMPLE_LINES):
        name = table.names[index] if index < len(table.names) else ""
        column = name if table.names.count(name) == 1 and name[:1].isalpha() else index
        try:
            list(table.numbers(table.index_of(column), limit=SAMPLE_LINES))
        except Refusal as error:
            refusal = max(refusal or error, error, key=lambda fault: fault.line)
            continue
        call = "" if request.many or len(table.body) == 1 else "load_all and "
        advice = [f"if these are columns, pick one, as with {call}column={column!r}"]
        if refusal and any(is_data(cell, request.base) for cell in table.body[0][1][index + 1 :]):
            advice.append(f"another fails at line {refusal.line}: {refusal.cause.split('; ')[0]}")
        return advice
    if refusal and table.header and not request.grouped and table.separator in b";\t":
        raise refusal
    return []


def _line_advice(head: bytes, request: Request, has_columns: bool) -> list[str]:
    """The ways to read the lines as bare numbers."""

    def works(**changes: bool) -> bool:
        trial = copy(request)
        vars(trial).update(changes)
        # The sample may end within a number.
        sample = head.rstrip(b"\\:") if head.count(b"\n") == SAMPLE_LINES - 1 else head
        try:
            bare_numbers(sample, trial)
        except Refusal:
            return False
        return True

    if works():  # the fault is further down
        return []
    if works(grouped=True):
        return ["if each line is one number in groups, pass grouped=True"]
    if request.many or request.wrapped:
        return []
    advice = []
    if works(wrapped=True):
        advice.append("if the lines are one number, pass wrapped=True")
    if works(many=True):
        advice.append("if each line is a number, read them with load_all")
    elif has_columns and works(many=True, grouped=True):
        advice.append("if each line is one number in groups, use load_all with grouped=True")
    return advice
