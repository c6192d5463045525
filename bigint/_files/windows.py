"""Who may open a file on Windows, where that is a list of entries and not a mode."""

import ctypes
import sys

assert sys.platform == "win32"  # which also tells a type checker

_ACCESS_LIST = 4  # DACL_SECURITY_INFORMATION
# A descriptor is a header of 20 bytes, and a list whose length is a 16-bit field.
_MOST_DESCRIPTOR_BYTES = 20 + 2**16
# ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED, from a file system that keeps no such lists.
_NO_LISTS = (1, 50)

_system = ctypes.WinDLL("advapi32", use_last_error=True)


def copy_access_list(source: str, target: str) -> None:
    descriptor, used = ctypes.create_string_buffer(_MOST_DESCRIPTOR_BYTES), ctypes.c_ulong()
    known = _system.GetFileSecurityW(
        source, _ACCESS_LIST, descriptor, len(descriptor), ctypes.byref(used)
    )
    copied = known and _system.SetFileSecurityW(target, _ACCESS_LIST, descriptor)
    if not copied and ctypes.get_last_error() not in _NO_LISTS:
        raise ctypes.WinError(ctypes.get_last_error())
