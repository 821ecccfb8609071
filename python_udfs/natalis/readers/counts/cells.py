"""Reads the cells below a header into rows of labels and numbers."""

import math
import re
from collections.abc import Iterator

from natalis.errors import InputError
from natalis.readers import text
from natalis.readers.counts.header import Header
from natalis.readers.counts.labels import TOTAL, Label, Span, group_from_date, is_total_category
from natalis.readers.counts.rows import Account, Row
from natalis.readers.counts.sheets import Cell, as_text
from natalis.readers.counts.specs import Key, Spec, Value
from natalis.spelling import plain_name, quoted, suggestion

_NIL = ("-", "\u2013", "\u2014")
_FOOTNOTE = re.compile(r"(sources?|notes?|footnotes?|fuente|fonte|nota|n\.?b)\b|[*†#©]", re.I)
_LARGEST_COUNT = 1e15


class CellReader:
    def __init__(self, header: Header, spec: Spec, by: tuple[str, ...], account: Account) -> None:
        self.header, self.spec, self.account = header, spec, account
        self.sheet, self.columns = header.sheet, header.columns
        self.keys = [key for key in spec.keys if key is not header.wide_key]
        self.values = [value for value in spec.values if value.name in self.columns]
        self.number_columns = header.wide_columns or [self.columns[v.name] for v in self.values]
        self.dimension_column = self._find_dimension_column(by)
        self.decimal: text.DecimalMark = "."

    def read(self, decimal: text.DecimalMark | None) -> list[Row]:
        lines = list(self._data_lines())
        if not lines:
            raise InputError(f"{self.header.place}: there are no counts below the column names.")
        written = (
            [cell for _, cells in lines if isinstance(cell := cells[index], str)]
            for index in self.number_columns
        )
        self.decimal = decimal or text.detect_decimal(
            written, self.sheet.source, self.sheet.delimiter
        )
        self._note_unused_columns()
        end = self._end_of_groups(lines) if "age_to" in self.columns else 0
        return [row for place, cells in lines for row in self._rows(place, cells, end)]

    def _find_dimension_column(self, by: tuple[str, ...]) -> tuple[str, int] | None:
        """A column named in `by` can stand for `dimension` and `category`."""
        unused = {plain_name(self.header.names[index]): index for index in self.header.unused}
        named = [(name, unused[plain_name(name)]) for name in by if plain_name(name) in unused]
        given = self.columns.keys() & {"dimension", "category"}
        if len(given) == 1 or len(named) + bool(given) > 1:
            raise InputError(
                f"{self.header.place}: a row can have one category. Give the table both a "
                "`dimension` and a `category` column, or else one column that is named in `by`."
            )
        return named[0] if named else None

    def _note_unused_columns(self) -> None:
        absent = [value.name for value in self.spec.values if value.name not in self.columns]
        for index in self.header.unused:
            if self.dimension_column and index == self.dimension_column[1]:
                continue
            name = self.header.names[index]
            near = suggestion(name, [*absent, "male", "female"], cutoff=0.8)
            self.account.note(
                "column_ignored",
                "warning" if near else "info",
                self.header.place,
                f"the column {quoted(name)} was not read.{near}",
            )

    def _data_lines(self) -> Iterator[tuple[str, list[Cell]]]:
        below = self.sheet.rows[self.header.index + 1 :]
        names, width = self.header.names, len(self.header.names)
        label_columns = set(range(width)) - set(self.number_columns)
        last_read = max(*self.number_columns, *self.columns.values())
        for number, given in below:
            self.account.read += 1
            place = self.sheet.place(number)
            cells = given + [""] * (width - len(given))
            for index in label_columns if self.sheet.merged else ():
                cells[index] = self.sheet.merged.get((number, index), cells[index])
            if self._is_text_row(cells) or [as_text(cell) for cell in cells] == names:
                self.account.leave_out(place, "heading or footnote")
                continue
            if self.sheet.delimiter and any(cell != "" for cell in cells[width:]):
                raise InputError(
                    f"{place} has more cells than there are column names. Put quotes around a "
                    f"number or label that holds {quoted(self.sheet.delimiter)}."
                )
            if self.sheet.delimiter and len(given) <= last_read:
                raise InputError(
                    f"{place} has {len(given)} of {width} cells. If the file is cut short, copy "
                    "it again; otherwise complete the line."
                )
            yield place, cells

    def _is_text_row(self, cells: list[Cell]) -> bool:
        """A row with a readable label or a number is data, so that a fault in it is reported."""
        first = as_text(next(cell for cell in cells if cell != ""))
        labels = [(key, as_text(cells[self.columns[key.name]])) for key in self.keys]
        readable = [label for key, label in labels if label and key.parse(label)]
        numbers = [as_text(cells[index]) for index in self.number_columns]
        if not readable:
            return bool(_FOOTNOTE.match(first)) or not any(map(text.is_number, numbers))
        is_alone = sum(cell != "" for cell in cells) == 1
        return is_alone and not re.search(r"\d", first) and len(self.keys) == 1

    def _end_of_groups(self, lines: list[tuple[str, list[Cell]]]) -> int:
        """What to add to `age_to`: 1 if it is the last age of its group, 0 if the next's first."""
        pairs = {
            (start, end)
            for _, cells in lines
            if isinstance(start := self._age(cells, "age"), Span)
            and isinstance(end := self._age(cells, "age_to"), Span)
        }
        is_inclusive = any(
            start == end or (start.start % 5, end.start % 5) == (0, 4) for start, end in pairs
        )
        return int(is_inclusive)

    def _age(self, cells: list[Cell], column: str) -> Label | None:
        return self.spec.keys[0].parse(as_text(cells[self.columns[column]]))

    def _rows(self, place: str, cells: list[Cell], end: int) -> Iterator[Row]:
        written = {key.name: as_text(cells[self.columns[key.name]]) for key in self.keys}
        labels = self._category(place, cells)
        labels |= {key.name: self._label(place, key, written[key.name]) for key in self.keys}
        labels |= self._bounds_in_other_columns(place, cells, labels, end)
        blank = frozenset(name for name, label in written.items() if not label)
        key = self.header.wide_key
        if key is None:
            values = {
                value.name: self._number(place, cells, self.columns[value.name], value)
                for value in self.values
            }
            self._check(place, values)
            yield Row(place, labels, values, blank)
            return
        value = self.spec.values[0]
        is_empty = all(as_text(cells[i]).lower() in text.MISSING for i in self.number_columns)
        if is_empty and key.name == "sex":
            raise InputError(f"{place} has no numbers. Write 0 for none, or remove the line.")
        for index in self.number_columns:
            label = self._label(self.header.place, key, self.header.names[index])
            if key.name == "sex" and as_text(cells[index]).lower() in text.MISSING:
                continue  # Each sex may have its own age groups.
            count: float | None
            if cells[index] != "":
                count = self._number(place, cells, index, value)
            elif label == TOTAL:
                continue
            else:
                count = self._nil(place, "an empty cell")
            yield Row(place, labels | {key.name: label}, {value.name: count}, blank)

    def _category(self, place: str, cells: list[Cell]) -> dict[str, Label]:
        dimension = category = TOTAL
        if self.dimension_column:
            dimension, category = self.dimension_column[0], as_text(cells[self.dimension_column[1]])
        elif "dimension" in self.columns:
            dimension = as_text(cells[self.columns["dimension"]]) or TOTAL
            category = as_text(cells[self.columns["category"]])
        if is_total_category(dimension) and category and not is_total_category(category):
            raise InputError(f"{place}: the category {quoted(category)} needs its `dimension`.")
        if is_total_category(dimension):
            return {"dimension": TOTAL, "category": TOTAL}
        category = TOTAL if is_total_category(category) else category or "missing"
        return {"dimension": dimension, "category": category}

    def _label(self, place: str, key: Key, written: str) -> Label:
        label = key.parse(written)
        if isinstance(label, Span) and not key.bounds[0] <= label.start <= key.bounds[1]:
            label = None
        if label is None and key.is_age and (label := group_from_date(written)):
            message = f"{quoted(written)} was read as the age group {label}, turned into a date."
            self.account.note("age_group_from_date", "info", place, message)
        if label is None or (isinstance(label, Span) and 10_000 < label.end < math.inf):
            raise InputError(
                f"{place}: {quoted(written)} is not understood as `{key.name}`. "
                f"Write it as {key.example}."
            )
        return label

    def _bounds_in_other_columns(
        self, place: str, cells: list[Cell], labels: dict[str, Label], end: int
    ) -> dict[str, Label]:
        """`age_to` and `is_open_parity`, as natalis itself publishes them."""
        spans: dict[str, Label] = {}
        if "age_to" in self.columns and isinstance(age := labels.get("age"), Span):
            last = self._age(cells, "age_to")
            if last is None or (isinstance(last, Span) and last.start + end <= age.start):
                raise InputError(f"{place}: `age_to` must end the age group, or be empty if open.")
            spans["age"] = Span(age.start, last.start + end if isinstance(last, Span) else math.inf)
        if "is_open_parity" in self.columns:
            parity = labels.get("parity")
            if isinstance(parity, Span) and as_text(
                cells[self.columns["is_open_parity"]]
            ).lower() in ("true", "yes", "t", "1"):
                spans["parity"] = Span(parity.start, math.inf)
        return spans

    def _number(self, place: str, cells: list[Cell], index: int, value: Value) -> float | None:
        cell, column = cells[index], quoted(self.header.names[index])
        if cell in _NIL:
            return self._nil(place, "a dash") if value.is_count else None
        if isinstance(cell, str) and cell.lower() in text.MISSING:
            if not value.is_required:
                return None
            raise InputError(f"{place}: the column {column} has no number. Write 0 for none.")
        number = text.parse_number(cell, self.decimal) if isinstance(cell, str) else cell
        if number is None or abs(number) > _LARGEST_COUNT:
            raise InputError(
                f"{place}: the column {column} holds {quoted(as_text(cell))}, which is not a "
                f"usable number. Write digits only, as in 1234{self.decimal}5."
            )
        if number < 0 and self.spec.name != "life_tables":
            raise InputError(
                f"{place}: the column {column} holds {as_text(cell)}, and cannot be negative. "
                "Correct the number."
            )
        return number

    def _nil(self, place: str, what: str) -> float:
        self.account.note("nil_read_as_zero", "info", place, f"{what} was read as 0.")
        return 0.0

    def _check(self, place: str, values: dict[str, float | None]) -> None:
        if self.spec.at_most:
            part, whole = self.spec.at_most
            if (values[part] or 0) > (values[whole] or 0):
                raise InputError(
                    f"{place}: `{part}` ({values[part]:g}) exceeds `{whole}` ({values[whole]:g}). "
                    "Correct them, or check that the columns are not swapped."
                )
