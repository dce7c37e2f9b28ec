"""Working out from the start of a text which of its cells are the data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from rngbattery._basics.errors import InputError, UsageError
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.cells.cleaning import Cleaning, find_cleaning
from rngbattery._sources.cells.columns import choose_columns
from rngbattery._sources.cells.heading import MOST_CELLS, Table
from rngbattery._sources.cells.roles import ITEM, WIDEST_TABLE, Column
from rngbattery._sources.cells.rows import (
    BY_BLANKS,
    WHOLE_LINE,
    Row,
    cells_of,
    column_of,
    first_rows,
    usual_width,
)
from rngbattery._sources.numbers import cells_per_draw, takes_text
from rngbattery._sources.remarks import Remarks, quoted
from rngbattery._sources.spelling.base import Spelling
from rngbattery._sources.spelling.choosing import last_resort, spelling_of

_LONG_ROW = 2**14


@dataclass
class Layout:
    cleaning: Cleaning
    spelling: Spelling
    sample: Sequence[str] = ()  # Some of the cells that will be read.
    line: int = 1  # Where they begin.
    delimiter: str = BY_BLANKS
    width: int = 1
    columns: tuple[int, ...] = ()  # With none, every cell is read, in rows of any width.
    nested: bool = False  # Each chosen cell is a list of values.
    row_width: int | None = None  # Values to a row, where the sample's rows agree on it.
    heading: Sequence[str] = ()
    label: str = ""
    announced: int | None = None  # How many values a header says there are.


def find_layout(
    name: str, sample: bytes, options: ReadOptions, remarks: Remarks, names: Sequence[str] = ()
) -> Layout:
    """`names` are those of the columns, if the container gives them. No row is then a heading."""
    literal = takes_text(options.law)
    cleaning = find_cleaning(sample, remarks)
    rows, comments = first_rows(cleaning(sample).decode(errors="replace"), not literal)
    if not rows:
        if len(sample) < _LONG_ROW or not comments:
            remarks.note("To test the bytes themselves, give --format u8.")
        return Layout(cleaning, last_resort([], options))
    if len(rows[-1].text) > _LONG_ROW and not options.columns:  # Its start tells all.
        start_of_row = rows[-1].text[:_LONG_ROW]
        cut_at = max(start_of_row.rfind(mark) for mark in " \t,;")
        rows[-1] = Row(rows[-1].line, start_of_row[: cut_at if cut_at > 0 else None])
    table = Table(rows, options)
    cut = not names and table.begins_with_a_fragment()
    if cut:
        remarks.note(f"Left out line {rows[0].line} ({quoted(rows[0].text)}), which is cut short.")
    first = 0 if names else table.first_row_of_values(cut)
    heading, start = rows[cut:first], rows[first].line
    grid = [cells_of(row.text, table.delimiter) for row in rows[first:]]
    if not names:
        names = table.names(heading, [row for row in comments if row.line < start])
    if not any(names) and 0 < len(cleaning.keys) <= table.width:
        names = [""] * (table.width - len(cleaning.keys)) + cleaning.names
    names = [*names, *[""] * (table.width - len(names))]
    if table.delimiter not in (BY_BLANKS, WHOLE_LINE) and not any(names):
        names += [""] * (len(grid[0]) - len(names))  # Columns that end early.

    layout = Layout(cleaning, last_resort([], options), delimiter=table.delimiter, width=len(names))
    if len(grid) == 1 and not any(names) and cleaning.list_opening is not None and options.columns:
        raise UsageError(f"--column needs a table, and {name} holds a list")
    if options.columns or (len(names) <= WIDEST_TABLE and (len(grid) > 1 or any(names))):
        grid = _choose(name, names, grid, layout, options, remarks)
    if not layout.columns and table.delimiter == WHOLE_LINE:
        layout.columns = (0,)
    if rows_above_last := [cells for cells in grid[:-1] if cells]:
        usual = usual_width(rows_above_last)
        if usual == cells_per_draw(options.law) > 1 or {usual} == set(map(len, rows_above_last)):
            layout.row_width = usual
    layout.sample = [cell for cells in grid for cell in cells if cell][:MOST_CELLS]
    spelling = spelling_of(layout.sample, options, table.notation)
    layout.spelling = spelling or last_resort(layout.sample, options)
    # With no heading, empty cells and comments above the first row must be seen.
    layout.line = start if first or "#" in layout.spelling.marks else 1
    layout.heading = [row.text for row in heading]
    _note_heading(name, heading, layout, remarks)
    return layout


def _choose(
    name: str,
    names: Sequence[str],
    grid: list[list[str]],
    layout: Layout,
    options: ReadOptions,
    remarks: Remarks,
) -> list[list[str]]:
    """Settle the columns of `layout`, and give the values that each row then has."""
    columns = [Column(title, column_of(grid, index)) for index, title in enumerate(names)]
    ragged = sum(len(cells) != len(names) for cells in grid) > len(grid) / 2
    if ragged and not any(names) and not options.columns and layout.delimiter == BY_BLANKS:
        return grid
    indices, layout.label = choose_columns(name, columns, options, remarks)
    layout.nested = all(columns[index].items for index in indices) and not takes_text(options.law)
    everything = indices == tuple(index for index, column in enumerate(columns) if column.cells)
    # Splitting at every mark would break up a cell that holds a blank or a quoted delimiter.
    marks = {" ", '"', layout.delimiter} if layout.delimiter != BY_BLANKS else {" "}
    spaced = any(marks & set(cell) for index in indices for cell in columns[index].cells)
    uneven = any(names) and len(indices) > 1
    if everything and not (layout.nested or spaced or uneven):
        layout.label = "row by row" if len(indices) > 1 else ""
        return [[cell for cell in cells if cell] for cells in grid]
    layout.columns = indices
    rows = [[cells[index] for index in indices if index < len(cells)] for cells in grid]
    if layout.nested:
        return [re.findall(ITEM, " ".join(cells)) for cells in rows]
    kept = {cell for index in indices for cell in columns[index].cells}
    return [[cell for cell in cells if cell in kept] for cells in rows]


def _note_heading(name: str, heading: Sequence[Row], layout: Layout, remarks: Remarks) -> None:
    matches = [re.fullmatch(r"\s*(type|count|numbit):\s*(\w+)\s*", row.text) for row in heading]
    fields = {match[1]: match[2] for match in matches if match}
    if len(fields.get("type", "")) == 1 and all(matches):
        if fields["type"] not in "dbx":
            raise InputError(f"{name} is a dieharder file of type {fields['type']}: only d is read")
        layout.label = "under a dieharder header"
        if re.fullmatch(r"[0-9]{1,20}", fields.get("count", "")):
            layout.announced = int(fields["count"])
    elif heading:
        first, last = heading[0], heading[-1]
        lines = f"{first.line} ({quoted(first.text.strip())})"
        lines = f"Line {lines} is" if first is last else f"Lines {lines} to {last.line} are"
        remarks.note(f"{lines} read as a heading.")
