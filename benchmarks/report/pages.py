"""Rewrites the tables in a Markdown page. Each sits between two markers, on lines of their own:

<!-- benchmarks: programs -->
<!-- end -->
"""

import re
from collections.abc import Sequence

from benchmarks.report.tables import TABLES
from benchmarks.results import Record

_OPENING = "<!-- benchmarks:"
_BLOCK = re.compile(rf"({_OPENING} ([\w ]+) -->\n)(?:(?!{_OPENING}).)*?(<!-- end -->)", re.DOTALL)


def rewritten(page: str, records: Sequence[Record]) -> str:
    def fill(block: re.Match[str]) -> str:
        opening, name, closing = block.groups()
        if name not in TABLES:
            raise ValueError(f"there is no table {name!r}; there are {', '.join(TABLES)}")
        if not (table := TABLES[name](records)):
            raise ValueError(f"the results have no rows for the table {name!r}")
        return f"{opening}\n{table}\n\n{closing}"

    result, count = _BLOCK.subn(fill, page)
    if count != page.count(_OPENING):
        raise ValueError("a table's marker is misspelt, or has no <!-- end -->")
    return result
