"""Whether this process may run code that it has put into memory. LLVM does not ask, and would crash."""

from __future__ import annotations

import ctypes
import mmap
import os
import sys
from functools import cache

from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source


@cache
def require_executable_memory() -> None:
    if sys.platform == "win32":
        return
    with mmap.mmap(-1, mmap.PAGESIZE, mmap.MAP_PRIVATE) as page:
        address = ctypes.c_void_p(ctypes.addressof(ctypes.c_char.from_buffer(page)))
        protect = ctypes.CDLL(None, use_errno=True).mprotect
        if protect(address, ctypes.c_size_t(len(page)), mmap.PROT_READ | mmap.PROT_EXEC) == 0:
            return
    reason = os.strerror(ctypes.get_errno())
    message = f"the system does not let this process make memory executable, which solving needs: {reason}"
    hint = "under systemd, set `MemoryDenyWriteExecute=no`; under SELinux, allow `execmem`"
    raise InputError(Diagnostic("no-executable-memory", message, Position(Source("rosterdsl")), hint))
