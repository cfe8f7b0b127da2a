"""Puts a kernel's object code into memory on Linux on x86-64, without loading LLVM for it.

Kernels are compiled for the large code model, so all that a linker has to do is to add whole addresses.
Code that asks for anything more is left to LLVM.
"""

from __future__ import annotations

import ctypes
import mmap
from struct import Struct
from typing import NamedTuple

_HEADER = Struct("<6s12xH20xQ12xH2x")  # identity, machine, where the sections are listed, and how many
_SECTION, _SYMBOL, _RELOCATION = Struct("<4xIQ8xQQIIQ8x"), Struct("<I2xHQ8x"), Struct("<QIIq")
_ADDRESS = Struct("<Q")
_IDENTITY, _X86_64 = b"\x7fELF\x02\x01", 62
_CONTENT, _SYMBOLS, _RELOCATIONS, _UNWINDING = 1, 2, 4, 0x70000001  # kinds of section
_WRITEABLE, _IN_MEMORY = 1, 2
_UNDEFINED, _WHOLE_ADDRESS = 0, 1


class _Section(NamedTuple):
    kind: int
    flags: int
    start: int
    size: int
    names: int  # the section that holds the names of its symbols
    target: int  # the section that its relocations change
    alignment: int

    def read(self, code: bytes) -> bytes:
        return code[self.start : self.start + self.size]


def load(code: bytes, entry: str) -> int | None:
    """The address of the function `entry`, or None if this code needs a real linker."""
    identity, machine, listed_at, count = _HEADER.unpack_from(code)
    if (identity, machine) != (_IDENTITY, _X86_64):
        return None
    listing = code[listed_at : listed_at + count * _SECTION.size]
    sections = [_Section(*fields) for fields in _SECTION.iter_unpack(listing)]
    image, offsets = bytearray(), dict[int, int]()
    for number, section in enumerate(sections):
        if section.flags & _IN_MEMORY and section.kind != _UNWINDING:  # a kernel throws no C++ exception
            if section.kind != _CONTENT or section.flags & _WRITEABLE or section.alignment > mmap.PAGESIZE:
                return None
            image += bytes(-len(image) % (section.alignment or 1))
            offsets[number] = len(image)
            image += section.read(code)
    memory = mmap.mmap(-1, len(image), mmap.MAP_PRIVATE)
    base = ctypes.addressof(ctypes.c_char.from_buffer(memory))
    symbols = _symbols(code, sections, {number: base + offset for number, offset in offsets.items()})
    for section in sections:
        if section.kind == _RELOCATIONS and section.target in offsets:
            for place, kind, symbol, addend in _RELOCATION.iter_unpack(section.read(code)):
                address = symbols[symbol][1]
                if kind != _WHOLE_ADDRESS or address is None:
                    return None
                _ADDRESS.pack_into(image, offsets[section.target] + place, address + addend)
    memory[:] = image
    runnable = mmap.PROT_READ | mmap.PROT_EXEC
    if ctypes.pythonapi["mprotect"](ctypes.c_void_p(base), ctypes.c_size_t(len(image)), runnable):
        return None
    # A thread may still be inside a kernel while the interpreter shuts down.
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(memory))
    return dict(symbols).get(entry)


def _symbols(code: bytes, sections: list[_Section], starts: dict[int, int]) -> list[tuple[str, int | None]]:
    """Each one's name and address."""
    table = next(section for section in sections if section.kind == _SYMBOLS)
    names, found = sections[table.names].read(code), []
    for name_at, home, offset in _SYMBOL.iter_unpack(table.read(code)):
        name = names[name_at : names.index(0, name_at)].decode()
        if home == _UNDEFINED:
            found.append((name, _in_process(name)))
        else:
            found.append((name, starts[home] + offset if home in starts else None))
    return found


def _in_process(name: str) -> int | None:
    """`pythonapi` looks in the whole process: the interpreter, and the C library that it uses."""
    try:
        return ctypes.addressof(ctypes.c_char.in_dll(ctypes.pythonapi, name)) if name else None
    except ValueError:
        return None
