"""CSV, as spreadsheets and people save it: a row a link, under a header that names the link's fields."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from fronthaul.errors import MalformedError
from fronthaul.importers.columns import NAMES, QUANTITIES, STATES, WITHOUT_UNIT, plain
from fronthaul.importers.draft import Draft, is_down, number
from fronthaul.settings import Limits

_MOST_TITLE_ROWS = 50
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([., '’\u00a0\u202f])\d{3})(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_DECIMAL = re.compile(r"\+?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")

_Row = tuple[int, list[str]]
"""A line's number, and its cells."""


def read(text: str, limits: Limits) -> Draft:
    delimiter, header, rows = _find_header(text)
    body = list(islice((row for row in rows if [plain(cell) for cell in row[1]] != header), 2 * limits.max_links + 2))
    limits.enforce("max_links", (len(body) + 1) // 2, "links so far, at two rows a link")
    draft, spellings = Draft("either"), dict[str, str]()
    columns = _columns(draft, header)
    cells = (own[at].strip() for _, own in body for at, key in enumerate(header[: len(own)]) if key in QUANTITIES)
    numbers = _Numbers(delimiter, list(cells))
    for line, own in body:
        if any(cell.strip() for cell in own[len(header) :]):
            raise MalformedError(
                f"line {line} has more cells than the header; quote any value that holds {delimiter!r}"
            )
        row = {key: own[at] for key, at in columns.items() if at < len(own) and own[at].strip()}
        if missing := next((key for key in ("source", "target") if key not in row), None):
            raise MalformedError(f"line {line} has no {missing}")
        for given in (row["source"], row["target"]):
            if (first := spellings.setdefault(given.strip(), given)) != given:
                draft.notes["similar_names"].append(
                    f"{first!r} and {given!r} differ only in outer spaces, and count as one node"
                )
        if is_down(*map(row.get, STATES)):
            draft.drop(f"the link on line {line}")
            continue
        names = {NAMES[key]: cell.strip() for key, cell in row.items() if key in NAMES}
        draft.add(
            names.pop("source"),
            names.pop("target"),
            **names,
            **{QUANTITIES[key][0]: numbers.read(cell, key, line) for key, cell in row.items() if key in QUANTITIES},
        )
    return draft


def _rows(text: str, delimiter: str) -> Iterator[_Row]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if len(cells) > 1000:
                raise MalformedError(f"line {reader.line_num} has {len(cells)} cells")
            if any(cell.strip() for cell in cells) and not cells[0].startswith("# "):
                yield reader.line_num, cells
    except csv.Error:
        raise MalformedError(
            f"line {reader.line_num} cannot be read as CSV; look for a quote that is not closed"
        ) from None


def _find_header(text: str) -> tuple[str, list[str], Iterator[_Row]]:
    for delimiter in ",;\t|":
        rows = _rows(text, delimiter)
        for _, cells in islice(rows, _MOST_TITLE_ROWS):
            if {"source", "target"} <= set(header := [plain(cell) for cell in cells]):
                return delimiter, header, rows
    raise MalformedError("no row has the headings source and target, parted by commas, semicolons or tabs")


def _columns(draft: Draft, header: list[str]) -> dict[str, int]:
    columns, fields = {}, set()
    for at, key in enumerate(header):
        if key in NAMES or key in QUANTITIES or key in STATES:
            if (field := QUANTITIES.get(key, (key,))[0]) in fields:
                raise MalformedError(f"two columns give {field}; remove one")
            columns[key] = at
            fields.add(field)
    for key in header:
        if key in WITHOUT_UNIT and WITHOUT_UNIT[key] not in fields:
            draft.drop(f"the column {key!r}", f"has no unit in its name, as {WITHOUT_UNIT[key]} has")
    return columns


class _Numbers:
    """`1,234` can be read two ways. The file's other numbers tell which, or else its delimiter may."""

    def __init__(self, delimiter: str, cells: list[str]) -> None:
        clear = (cell for cell in cells if _DECIMAL.fullmatch(cell) and not _EITHER_WAY.fullmatch(cell))
        self._marks = {mark for cell in clear for mark in ".," if mark in cell} or {",": {"."}, ";": {","}}.get(
            delimiter, set()
        )

    def read(self, cell: str, key: str, line: int) -> float:
        text, (field, scale) = cell.strip(), QUANTITIES[key]
        is_whole = field in ("delay_ns", "mtu_bytes") and scale == 1
        if _EITHER_WAY.fullmatch(text):
            if is_whole or self._marks != {text[-4]}:
                raise MalformedError(
                    f"line {line}: {text!r} could be a fraction or thousands; "
                    f"write this {field} with no separator, or with a fourth decimal"
                )
        elif grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped[1], "")
        found = number(text.replace(",", "."), scale) if _DECIMAL.fullmatch(text) else None
        if found is None:
            raise MalformedError(f"line {line}: {field} must be a number of 0 or more with no unit, not {text[:40]!r}")
        return found
