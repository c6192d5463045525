"""An integer type that behaves as ``int``, is faster than GMP, and is exact by proof.

Importing loads only the type and its settings, and not even `typing`. The other public names, which
`_api` lists, load together when the first is used.
"""

from bigint import _startup as _startup  # first, so that the core is ready for the rest
from bigint._core import BigInt as BigInt
from bigint._core import import_uninterrupted as _import
from bigint._settings import configure as configure
from bigint._settings import info as info
from bigint._settings import settings as settings
from bigint._type.pickling import _restore as _restore

__version__ = "0.1.0"

TYPE_CHECKING = False
if TYPE_CHECKING:
    from bigint import compat as compat
    from bigint._api import *  # noqa: F403
    from bigint._api import __all__ as __all__
else:

    def __getattr__(name: str) -> object:
        if name == "compat":
            return _import("bigint.compat")
        if name == "__all__" or not name.startswith("_"):
            api = _import("bigint._api")
            globals().update({public: getattr(api, public) for public in ["__all__", *api.__all__]})
        if name not in globals():
            raise AttributeError(f"module 'bigint' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*__getattr__("__all__"), *globals()})


del TYPE_CHECKING
