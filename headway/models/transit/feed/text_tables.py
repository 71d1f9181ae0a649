"""A GTFS file is edited line by line, so that every row that is not changed keeps its bytes."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterable, Mapping

Row = dict[str, str]
_BYTE_ORDER_MARK = "\ufeff"


class TextTable:
    """One file. A file that a feed lacks is an empty one, which gains columns as rows need them."""

    def __init__(self, content: bytes = b"") -> None:
        text = content.decode(errors="surrogateescape")
        self._mark = _BYTE_ORDER_MARK * text.startswith(_BYTE_ORDER_MARK)
        self._ending = "\r\n" if "\r\n" in text[:10_000] else "\n"
        lines = re.split(r"\r\n?|\n", text.removeprefix(self._mark))
        self._header, *self._lines = [line for line in lines if line.strip()] or [""]
        self.columns = [name.strip() for name in _cells(self._header)] if self._header else []
        self.is_changed = False

    def values(self, column: str) -> list[str]:
        """Return a column's cells without the spaces around them, or blanks if it is absent."""
        if column not in self.columns:
            return [""] * len(self._lines)
        at = self.columns.index(column)
        return ["".join(_cells(line)[at : at + 1]).strip() for line in self._lines]

    def rows(self, column: str, wanted: Collection[str]) -> list[Row]:
        """Return the rows that have one of the wanted values in a column."""
        pairs = zip(self._lines, self.values(column), strict=True)
        return [self._read(line) for line, value in pairs if value in wanted]

    def replace(
        self, column: str, wanted: Collection[str], change: Callable[[Row], Iterable[Row]]
    ) -> None:
        """Put the rows that `change` returns in place of each row that `rows` would."""
        if not wanted:
            return
        lines: list[str] = []
        for line, value in zip(self._lines, self.values(column), strict=True):
            new = [self._read(line)] if value in wanted else []
            if value not in wanted or (changed := list(change(new[0]))) == new:
                lines.append(line)
            else:
                lines += map(self._write, changed)
                self.is_changed = True
        self._lines = lines

    def append(self, rows: Iterable[Mapping[str, str]]) -> None:
        for row in rows:
            self.add_columns(row)
            self._lines.append(self._write(row))
            self.is_changed = True

    def add_columns(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self.columns:
                self._header += "," * bool(self.columns) + name
                self._lines = [f"{line}," for line in self._lines]
                self.columns.append(name)

    def content(self) -> bytes:
        text = self._mark + self._ending.join([self._header, *self._lines, ""])
        return text.encode(errors="surrogateescape")

    def _read(self, line: str) -> Row:
        cells = [cell.strip() for cell in _cells(line)] + [""] * len(self.columns)
        return dict(zip(self.columns, cells, strict=False))

    def _write(self, row: Mapping[str, str]) -> str:
        line = io.StringIO()
        csv.writer(line, lineterminator="").writerow(row.get(name, "") for name in self.columns)
        return line.getvalue()


def _cells(line: str) -> list[str]:
    """GTFS allows no line break inside a cell, so each line is read alone."""
    return next(csv.reader([line], skipinitialspace=True)) if '"' in line else line.split(",")
