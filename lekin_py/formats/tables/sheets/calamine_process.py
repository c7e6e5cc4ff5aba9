"""A script that reads a workbook on standard input with calamine, and pickles its sheets to standard output.

calamine ends its whole process where a damaged or sparse sheet asks for more memory than there is. That process must
not be the window's. This one imports nothing of lekin-py, so that it starts at once.
"""

import io
import pickle
import sys
from contextlib import suppress

_MOST_MEMORY = 2**31


def _sheets(data: bytes, most_sheets: int, most_cells: int) -> list[tuple[str, bool, object]]:
    """The name of each worksheet, whether it is hidden, and its rows; None for those beyond the limit."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), list[tuple[str, bool, object]]()
    for index, about in enumerate(book.sheets_metadata[: most_sheets + 1]):
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_index(index)
            last_row, last_column = sheet.end or (0, 0)
            most_cells -= (last_row + 1) * (last_column + 1)
            rows = sheet.to_python(skip_empty_area=False) if most_cells >= 0 else None
            sheets.append((about.name, about.visible != SheetVisibleEnum.Visible, rows))
    return sheets


def _main() -> None:
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    sys.stdout.buffer.write(pickle.dumps(_sheets(sys.stdin.buffer.read(), int(sys.argv[1]), int(sys.argv[2]))))


if __name__ == "__main__":
    _main()
