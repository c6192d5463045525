"""What `importlib.metadata` says of gmpy2 while `bigint.compat` stands in for it."""

from importlib.metadata import Distribution
from os import PathLike
from pathlib import Path

from bigint.compat._identity import API_VERSION

_METADATA = f"""\
Metadata-Version: 2.1
Name: gmpy2
Version: {API_VERSION}
Summary: bigint.compat, standing in for gmpy2
"""


class StandIn(Distribution):
    def read_text(self, filename: str) -> str | None:
        return _METADATA if filename == "METADATA" else None

    def locate_file(self, path: str | PathLike[str]) -> Path:
        return Path(__file__).parent / path
