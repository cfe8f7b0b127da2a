"""Tells the kinds of workbook apart by their content, and keeps each within the limits."""

from __future__ import annotations

import io
import zipfile

from rosterdsl.formats.tables.cells import Sheet
from rosterdsl.formats.tables.workbooks.filling import check_limit
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.model.limits import MAX_UNPACKED_WORKBOOK_BYTES

_MOST_PARTS = 10_000
_SAVE_AGAIN = "save it again, with no password, as .xlsx, .ods or CSV"


def workbook_sheets(source: Source, data: bytes) -> list[Sheet]:
    """Hidden sheets too. Each kind imports only its own library."""
    try:
        if not data.startswith(b"PK"):
            from rosterdsl.formats.tables.workbooks.xls import xls_sheets

            return xls_sheets(source, data)
        parts = unpacked(source, data)
        if "content.xml" in parts:
            from rosterdsl.formats.tables.workbooks.ods import ods_sheets

            return ods_sheets(source, parts["content.xml"])
        from rosterdsl.formats.tables.workbooks.xlsx import xlsx_sheets

        return xlsx_sheets(source, parts)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # the libraries let through whatever a damaged part provokes
        message = f"this is not a readable workbook: it is damaged, or locked with a password ({error})"
        raise InputError(Diagnostic("bad-table", message, Position(source), _SAVE_AGAIN)) from None


def unpacked(source: Source, data: bytes) -> dict[str, bytes]:
    """The only place where a workbook is unpacked: the libraries get these parts, and never the file."""
    parts, room = {}, MAX_UNPACKED_WORKBOOK_BYTES
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        check_limit(source, len(package.infolist()), _MOST_PARTS, "parts")
        for part in package.infolist():
            # With any other method, zipfile unpacks a whole block before it looks at the size asked for.
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                message = f"`{part.filename}` is compressed in a way that is not allowed in a workbook"
                raise InputError(Diagnostic("bad-table", message, Position(source), _SAVE_AGAIN))
            with package.open(part) as stream:
                parts[part.filename] = content = stream.read(room + 1)
            if (room := room - len(content)) < 0:
                message = (
                    f"unpacked, the workbook is past the limit of {MAX_UNPACKED_WORKBOOK_BYTES // 2**20} MB"
                )
                raise InputError(
                    Diagnostic("too-large", message, Position(source), "save the table on its own")
                )
            if b"<!ENTITY" in content.replace(b"\0", b""):  # a part may be in UTF-16
                message = "the workbook declares XML entities, which are not allowed"
                raise InputError(Diagnostic("xml-entity", message, Position(source), _SAVE_AGAIN))
    return parts
