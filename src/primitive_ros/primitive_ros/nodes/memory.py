"""Giving back memory that a process needed for a moment. Without glibc and /proc, none is."""

import contextlib
import ctypes
import mmap
import re
from pathlib import Path

# In /proc/self/smaps: a read-only mapping of a file, and how much of it this process has changed.
_READ_ONLY = re.compile(r"(?m)^(\w+)-(\w+) r-[x-]p .* /.*\n(?:[A-Z].*\n)*?Anonymous: +(\d+) kB")


def return_free_memory() -> None:
    """The C library keeps what has been freed, unless it is asked."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)


def unmap_unchanged_pages() -> None:
    """Let go of the libraries' code. It stays in the kernel's cache, and comes back when it is run.

    Loading LLVM touches some 60 MiB, of which little is ever run again.
    """
    advise = ctypes.CDLL(None).madvise
    advise.argtypes = ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int
    with contextlib.suppress(OSError):
        mappings = Path("/proc/self/smaps").read_text(errors="replace")
        for start, end, changed in _READ_ONLY.findall(mappings):
            if changed == "0":
                advise(int(start, 16), int(end, 16) - int(start, 16), mmap.MADV_DONTNEED)
