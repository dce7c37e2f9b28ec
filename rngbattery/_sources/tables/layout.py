"""Working out from the start of a text how to read all of it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from rngbattery._basics.errors import InputError, UsageError
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.cells.cleaning import Cleaning, find_cleaning
from rngbattery._sources.cells.rows import (
    BY_BLANKS,
    WHOLE_LINE,
    Row,
    first_rows,
    shortened,
    usual_width,
)
from rngbattery._sources.numbers import cells_per_draw, takes_text
from rngbattery._sources.remarks import Remarks, quoted
from rngbattery._sources.spelling.description import ITEM, Spelling
from rngbattery._sources.tables import heading
from rngbattery._sources.tables.column import WIDEST_TABLE, Column
from rngbattery._sources.tables.data_columns import Choice, choose_columns
from rngbattery._sources.tables.dialects import find_dialect
from rngbattery._sources.tables.table import Table


@dataclass
class Layout:
    cleaning: Cleaning
    values: Column  # Describes the cells that will be read.
    spelling: Spelling
    line: int = 1  # Where they begin.
    delimiter: str = BY_BLANKS
    names: Sequence[str] = ("",)  # One for each column.
    columns: tuple[int, ...] = ()  # With none, every cell is read, in rows of any width.
    nested: bool = False  # Each chosen cell is a list of values.
    row_width: int | None = None  # Values to a row, where the sample's rows agree on it.
    stray_first: bool = False  # The first cell is no value.
    heading: Sequence[str] = ()
    label: str = ""
    tally: Sequence[Column] = ()  # The chosen columns, if they are values and their counts.
    announced: int | None = None  # How many values a header says there are.


def find_layout(
    name: str, sample: bytes, options: ReadOptions, remarks: Remarks, names: Sequence[str] = ()
) -> Layout:
    """`names` are those of the columns, if the container gives them. No row is then a heading."""
    cleaning = find_cleaning(sample, remarks)
    text = cleaning(sample).decode(errors="replace")
    rows, comments = first_rows(text, has_comments=not takes_text(options.law))
    if not rows:
        remarks.note("To test the bytes themselves, give --format u8.")
        nothing = Column("", [], options)
        return Layout(cleaning, nothing, nothing.reading(not names))
    if not options.columns:
        rows[-1] = shortened(rows[-1])
    texts = [row.text for row in rows]
    body = heading.surely_data(texts)
    model = Table(body, find_dialect(body, heading.header_among(texts), options), options)

    above, data = ([], rows) if names else _parted(rows, model, remarks)
    comments = [row for row in comments if row.line < data[0].line]
    titles = names or _titles(above, comments, data[0], model, cleaning)
    table = Table([row.text for row in data], model.dialect, options, titles)

    layout = _layout_of(table, _chosen(name, table, cleaning, remarks), cleaning, not names)
    layout.heading = [row.text for row in above]
    if data is not rows or "#" in layout.spelling.marks:
        layout.line = data[0].line
        remarks.count("comment", len(comments))
    if not names:
        _note_stray(layout, remarks)
    _note_heading(name, above, layout, remarks)
    return layout


def _parted(rows: list[Row], model: Table, remarks: Remarks) -> tuple[list[Row], list[Row]]:
    """The heading, and the rows of values."""
    grid = [model.split(row.text) for row in rows]
    if heading.begins_with_a_fragment(grid, model):
        remarks.note(f"Left out line {rows[0].line} ({quoted(rows[0].text)}), which is cut short.")
        rows, grid = rows[1:], grid[1:]
    first = heading.first_row_of_values([row.text for row in rows], grid, model)
    return rows[:first], rows[first:] if first else rows


def _titles(
    above: list[Row], comments: list[Row], first: Row, model: Table, cleaning: Cleaning
) -> list[str]:
    if names := heading.column_names([r.text for r in above], [r.text for r in comments], model):
        return names
    if 0 < len(cleaning.keys) <= model.width:
        return [""] * (model.width - len(cleaning.keys)) + cleaning.names
    ends_early = model.dialect.delimiter != BY_BLANKS
    return [""] * (len(model.split(first.text)) if ends_early else 1)


def _chosen(name: str, table: Table, cleaning: Cleaning, remarks: Remarks) -> Choice | None:
    """None if the cells are one run of values, with no columns to choose among."""
    options, is_named = table.options, any(table.names)
    is_one_row = len(table.grid) == 1 and not is_named
    if options.columns and is_one_row and cleaning.list_opening is not None:
        raise UsageError(f"--column needs a table, and {name} holds a list")
    is_run = is_one_row or (table.is_ragged and not is_named) or table.width > WIDEST_TABLE
    if is_run and not options.columns and options.counts is None:
        return None
    return choose_columns(name, table.columns, options, remarks)


def _layout_of(table: Table, choice: Choice | None, cleaning: Cleaning, is_file: bool) -> Layout:
    options, delimiter = table.options, table.dialect.delimiter
    indices, label, is_tally = choice or Choice((0,) if delimiter == WHOLE_LINE else (), "")
    if is_tally:
        chosen = [table.columns[index] for index in indices]
        spelling = chosen[-1].reading(is_file)
        return Layout(
            cleaning,
            chosen[-1],
            spelling,
            1,
            delimiter,
            table.names,
            indices,
            label=label,
            tally=chosen,
        )
    nested = bool(choice) and all(table.columns[index].items for index in indices)
    nested &= not takes_text(options.law)
    if choice and not nested and _is_every_cell(table, indices):
        indices, label = (), "row by row" * (len(indices) > 1)
    grid = [[cells[i] for i in indices if i < len(cells)] for cells in table.grid]
    grid = [re.findall(ITEM, " ".join(cells)) for cells in grid] if nested else grid
    grid = [list(filter(None, cells)) for cells in (grid if indices else table.grid)]
    values = table.describe([cell for cells in grid for cell in cells])
    spelling = values.reading(is_file)
    layout = Layout(cleaning, values, spelling, 1, delimiter, table.names, indices, nested)
    layout.label, layout.row_width = label, _row_width(grid, cells_per_draw(options.law))
    return layout


def _is_every_cell(table: Table, indices: tuple[int, ...]) -> bool:
    """Whether to read the chosen columns is to read each word, in rows that may be of any width."""
    delimiter, columns = table.dialect.delimiter, [table.columns[index] for index in indices]
    filled = tuple(index for index, column in enumerate(table.columns) if column.cells)
    # Splitting at every mark would break up a cell that holds a blank or a quoted delimiter.
    marks = {" "} if delimiter == BY_BLANKS else {" ", '"', delimiter}
    is_spaced = any(marks & set(cell) for column in columns for cell in column.cells)
    has_gaps = any(i < len(row) and not row[i] for row in table.grid[:-1] for i in indices)
    is_record = len(indices) > 1 and (any(table.names) or has_gaps)
    return indices == filled and delimiter != WHOLE_LINE and not is_spaced and not is_record


def _row_width(grid: list[list[str]], draw_width: int) -> int | None:
    rows = [cells for cells in grid[:-1] if cells]  # The last may be short.
    usual = usual_width(rows) if rows else None
    return usual if usual == draw_width > 1 or {usual} == set(map(len, rows)) else None


def _note_stray(layout: Layout, remarks: Remarks) -> None:
    """A count or an index may stand before the values on their own line."""
    first, *later = layout.values.cells or [""]
    if layout.columns or layout.row_width or layout.spelling.runs_on:
        return
    if heading.is_stray(first, Column("", later, layout.values.options)):
        layout.stray_first = True
        remarks.note(f"Left out the first number ({first}), which lies outside those after it.")


def _note_heading(name: str, above: Sequence[Row], layout: Layout, remarks: Remarks) -> None:
    matches = [re.fullmatch(r"\s*(type|count|numbit):\s*(\w+)\s*", row.text) for row in above]
    fields = {match[1]: match[2] for match in matches if match}
    if len(fields.get("type", "")) == 1 and all(matches):
        if fields["type"] not in "dbx":
            raise InputError(f"{name} is a dieharder file of type {fields['type']}: only d is read")
        layout.label = "under a dieharder header"
        if re.fullmatch(r"[0-9]{1,20}", fields.get("count", "")):
            layout.announced = int(fields["count"])
    elif above:
        first, last = above[0], above[-1]
        lines = f"{first.line} ({quoted(first.text.strip())})"
        lines = f"Line {lines} is" if first is last else f"Lines {lines} to {last.line} are"
        remarks.note(f"{lines} read as a heading.")
