"""Excel's workbooks. Rows are streamed, and a formula counts as its saved value."""

import itertools
import re
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, BinaryIO

from rngbattery.plugin import MIB, Reader, Sheet, format_bytes

if TYPE_CHECKING:
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

_MOST_TEXT = 256 * MIB  # openpyxl holds all parts but the sheets in memory.
_ROWS = 1024
_MOST_ROWS = 2**20


class Xlsx(Reader):
    name = "xlsx"
    description = "Excel's .xlsx; --column names a column, a sheet, or SHEET/COLUMN"

    def recognizes(self, head: bytes) -> bool:
        is_office = re.match(
            rb"PK\x03\x04.{26}(?:\[Content_Types]|_rels/|docProps/|xl/)", head, re.S
        )
        return is_office is not None and not re.search(rb"(?:word|ppt)/\w+", head)

    def sheets(self, file: BinaryIO) -> Iterator[Sheet]:
        import zipfile

        import openpyxl

        parts = zipfile.ZipFile(file).infolist()
        if sum(part.file_size for part in parts if _is_held_whole(part.filename)) > _MOST_TEXT:
            raise ValueError(
                f"its texts and styles may have {format_bytes(_MOST_TEXT)}. Save it as CSV"
            )
        with warnings.catch_warnings(action="ignore"):  # They concern features that hold no cells.
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        for sheet in book.worksheets:
            yield Sheet(sheet.title, _pieces(sheet))


def _is_held_whole(part: str) -> bool:
    return part.endswith(".xml") and part.count("/") <= 1 and "calcChain" not in part


def _pieces(sheet: "ReadOnlyWorksheet") -> Iterator[list[tuple[object, ...]]]:
    sheet.reset_dimensions()  # Some programs state them wrongly, which would hide cells.
    rows = sheet.iter_rows(values_only=True)
    for _ in range(0, _MOST_ROWS + _ROWS, _ROWS):
        with warnings.catch_warnings(action="ignore"):
            piece = list(itertools.islice(rows, _ROWS))
        if not piece:
            return
        yield piece
    raise ValueError(f"a sheet may have {_MOST_ROWS:,} rows, as in Excel")
