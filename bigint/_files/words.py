"""What a file holds beside numbers: names, and the error cells of spreadsheets."""

# What a spreadsheet saves for a formula that failed: in English, and then in German, French,
# Spanish, Italian, Portuguese and Dutch.
_ERROR_CELLS = (
    "#DIV/0! #N/A #NAME? #NULL! #NUM! #REF! #VALUE! #SPILL! #CALC! #FIELD! #BLOCKED! #CONNECT! "
    "#BUSY! #UNKNOWN! #GETTING_DATA #ERROR! #NV #WERT! #BEZUG! #ZAHL! #NOM? #NOMBRE! #VALEUR! #N/D "
    "#¡DIV/0! #¡VALOR! #¡REF! #¡NUM! #¿NOMBRE? #VALORE! #RIF! #NOME? #VALOR! #NÚM! #N/B #WAARDE!"
)
_ERROR_PREFIXES = tuple(_ERROR_CELLS.encode().split())

_SHOWN_NAMES = 20


def listing(names: list[str]) -> str:
    """Enough of the names to show in a message."""
    return ", ".join(map(repr, names[:_SHOWN_NAMES])) + ", ..." * (len(names) > _SHOWN_NAMES)


def as_name(text: bytes) -> str:
    """What is not UTF-8 was most likely saved on Windows."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("cp1252", errors="replace")


def error_cell(text: bytes) -> bytes | None:
    """The error cell that the text begins with, unless words follow it, as in a comment."""
    if not text.startswith(_ERROR_PREFIXES):
        return None
    cell = next(filter(text.startswith, _ERROR_PREFIXES))
    after = text[len(cell) :]
    return None if after.lstrip(b" ")[:1].isalpha() else cell
