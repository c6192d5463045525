"""The text of a rational's parts, by gmpy2's rules."""

import string

Text = str | bytes | bytearray

PREFIXES = {2: "0b", 8: "0o", 16: "0x"}
_IGNORED = str.maketrans("", "", string.whitespace + "_")


def cleaned(text: Text) -> str:
    """The text without its spaces and underscores, which gmpy2 allows anywhere."""
    if not text.isascii():
        raise ValueError("the text of a number must be ASCII")
    return (text if isinstance(text, str) else text.decode()).translate(_IGNORED)
