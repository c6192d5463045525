"""Whether lines such as `26,101`, which are sound as grouped numbers, could well be columns."""

from itertools import islice, pairwise

from bigint._files.lines import beginning, begins_with_letter, line_blocks, raw_lines
from bigint._files.reading import SAMPLE_LINES, Request

_SMALL_WORDS = {b"the", b"of", b"in", b"for", b"is", b"and"}


def sign_of_columns(
    text: bytes, title: bytes | None, rows: list[bytes], request: Request
) -> str | None:
    """The reason to think so. `rows` are the first lines below the `title`."""
    if any(row.endswith(b"\\") for row in rows):
        return None
    separator = b"," if any(b"," in row for row in rows) else b" "
    widths = [row.count(separator) + 1 for row in rows if separator in row]
    if title is not None:
        if title == b"sep=" + separator or _is_header(title, separator, widths, request.many):
            return f"the header {beginning(title)!r} splits in the same way"
    elif len(widths) > 1 and not request.wrapped and (comment := comment_above(text)):
        header = _is_header(comment, separator, widths, strict=False)
        if header and not _has_leading_zero(text, separator):
            return f"the comment {beginning(comment)!r} splits in the same way"
    firsts = [row.partition(separator)[0] for row in rows if separator in row]
    if 2 * len(firsts) > len(rows) and counts_up(firsts) and not _has_leading_zero(text, separator):
        return "the first field counts up"
    return None


def counts_up(fields: list[bytes]) -> bool:
    """By one, at most steps: a table may lack some rows."""
    longest = 18  # digits, which no count of rows passes
    counts = [
        int(field) if len(field) <= longest and field.removeprefix(b"-").isdigit() else None
        for field in fields
    ]
    steps = [a is not None and b == a + 1 for a, b in pairwise(counts)]
    return 2 * sum(steps) > len(steps)


def comment_above(text: bytes) -> bytes:
    """The last comment before any other line, where NumPy and gnuplot put a header."""
    comment = b""
    for line in filter(None, map(bytes.strip, islice(raw_lines(text), SAMPLE_LINES))):
        if not line.startswith(b"#"):
            break
        comment = line
    return comment if comment[1:2] in b",;\t" else comment[1:].lstrip()  # a column may be called #


def is_prose(words: list[bytes]) -> bool:
    """Names are all in one case, but a phrase has a capital and then small letters."""
    sentence_case = words[0][:2].istitle() and len(words[0]) > 1 and any(map(bytes.islower, words))
    return sentence_case or _has_marks_of_prose(words)


def _has_marks_of_prose(words: list[bytes]) -> bool:
    return any(
        word.lower() in _SMALL_WORDS or word.isdigit() or word.endswith((b":", b",", b"="))
        for word in words
    )


def _is_header(line: bytes, separator: bytes, widths: list[int], strict: bool) -> bool:
    """Unless `strict`, a phrase with as many words as the number has groups is a mere title."""
    if separator == b" ":
        names = line.split()
        return len(names) == max(widths) and not (_has_marks_of_prose if strict else is_prose)(
            names
        )
    names = line.rstrip(b",").split(b",")
    if b", " not in line:  # prose has a space after each comma
        return len(names) in widths
    named = all(begins_with_letter(name.strip()) for name in names if name.strip())
    return named and len(names) == max(widths)


def _has_leading_zero(text: bytes, separator: bytes) -> bool:
    for block in line_blocks(text):
        for line in block:
            padded = separator + b"0" in line or (line[:1] == b"0" and line[1:2].isalnum())
            if padded and line[:1].isdigit():
                return True
    return False
