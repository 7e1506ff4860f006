"""Reads a text table block by block: through Arrow where it is tidy, line by line where it is not."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import chain
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from devices.files.block import Block, Facts
from devices.files.layout import MOST_TITLE_LINES, Layout, find_layout, split
from devices.files.options import ReadOptions, UnfitError
from devices.files.stamps import StampReader
from devices.files.unpack import as_text, line_blocks

MISSING = ["", "nan", "NaN", "NAN", "NA", "N/A", "n/a", "#N/A", "null", "NULL", "None", "-"]
GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}([, '’]\d{3})+(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}([. '’]\d{3})+(,\d*)?"),
}
MOST_BYTES_WITHOUT_SAMPLES = 16 << 20
Cells = dict[int, pa.Array]


def table_blocks(file: IO[bytes], options: ReadOptions, facts: Facts, *, wanted: str = "a") -> Iterator[Block]:
    blocks = line_blocks(file, facts)
    first = next(blocks, b"")
    lines = first.split(b"\n", 2 * MOST_TITLE_LINES)[: 2 * MOST_TITLE_LINES]
    layout = find_layout([as_text(line).replace("\r", "") for line in lines], options, facts, wanted=wanted)
    reader = _Reader(layout, facts, wanted)
    body = first[sum(len(line) + 1 for line in lines[: layout.first_data_line]) :]
    for data in chain([body], blocks):
        if data and len(block := reader.read(data)):
            yield block
    if reader.skipped:
        facts.warnings.append(f"has {reader.skipped} rows without a whole sample; they count as missing time")


class _Reader:
    def __init__(self, layout: Layout, facts: Facts, wanted: str) -> None:
        self._layout, self._facts, self._wanted = layout, facts, wanted
        self._stamps = StampReader(facts)
        self._numeric = [n for columns in layout.vectors.values() for n in columns]
        self._textual = [] if layout.device is None else [layout.device]
        if layout.time is not None and layout.time_is_text:
            self._textual += [layout.time] + ([] if layout.date is None else [layout.date])
        elif layout.time is not None:
            self._numeric.append(layout.time)
        self._lines_read = layout.first_data_line
        self._barren_bytes = 0
        self._tail = b""
        self._devices: set[str] = set()
        self.skipped = 0

    def read(self, data: bytes) -> Block:
        cells = self._through_arrow(data) if data.endswith(b"\n") else self._last_line(data)
        block = self._block(cells or self._line_by_line(data))
        self._lines_read += int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))
        self._tail = data[-20_000:]
        self._barren_bytes = 0 if len(block) else self._barren_bytes + len(data)
        if self._barren_bytes > MOST_BYTES_WITHOUT_SAMPLES:
            raise UnfitError(f"has over {MOST_BYTES_WITHOUT_SAMPLES >> 20} MB of rows without samples; export it again")
        return block

    def _through_arrow(self, data: bytes) -> Cells | None:
        layout = self._layout
        types = {str(n): pa.float64() for n in self._numeric} | {str(n): pa.string() for n in self._textual}
        if layout.separator == " " or layout.width > len(layout.titles) + 1:
            return None
        try:
            table = arrow_csv.read_csv(
                pa.py_buffer(data),
                arrow_csv.ReadOptions(column_names=[str(n) for n in range(layout.width)]),
                arrow_csv.ParseOptions(delimiter=layout.separator),
                arrow_csv.ConvertOptions(
                    column_types=types | {str(layout.width - 1): types.get(str(layout.width - 1), pa.binary())},
                    include_columns=list({*types, *map(str, range(len(layout.titles), layout.width))}),
                    null_values=MISSING,
                    decimal_point=layout.decimal,
                ),
            )
        except pa.ArrowException:
            return None
        if layout.width > len(layout.titles) and pc.max(pc.binary_length(table[str(layout.width - 1)])).as_py():
            return None  # Something stands in a column that has no title.
        return {int(name): table[name].combine_chunks() for name in types}

    def _last_line(self, data: bytes) -> Cells:
        """A file that ends without a line feed may have been cut, even in the middle of a number."""
        separator = self._layout.separator
        row, before = (
            split(as_text(data), separator),
            [split(t, separator) for t in as_text(self._tail).splitlines()[1:]],
        )
        ends = [cells[-1] for cells in before if len(cells) == self._layout.width]
        shortened = bool(ends) and len(row) - 1 in self._numeric and _decimals(row[-1]) < min(map(_decimals, ends))
        try:
            if not any(row) or (len(row) >= self._layout.width and not shortened):
                return self._line_by_line(data)
        except UnfitError:
            pass
        self._facts.warnings.append(f"ends in the middle of line {self._lines_read + 1}, which was left out")
        return self._line_by_line(b"")

    def _line_by_line(self, data: bytes) -> Cells:
        layout, numbers, texts = self._layout, [], []
        needed = max(self._numeric + self._textual) + 1
        for found in re.finditer(r"^[^\S\n]*[^\s#].*", text := as_text(data), re.MULTILINE):
            row = split(found[0], layout.separator)
            if not any(row) or row == layout.titles:
                continue
            try:
                if any(row[len(layout.titles) :]):
                    raise ValueError(f"{len(row)} values under {len(layout.titles)} titles")
                if len(row) < needed:
                    self.skipped += 1
                    continue
                numbers.append([self._number(row[n]) for n in self._numeric])
            except ValueError as error:
                line = self._lines_read + text.count("\n", 0, found.start()) + 1
                raise UnfitError(f"has {error} in line {line}; mend or remove that line") from None
            texts.append([row[n] for n in self._textual])
        table = np.array(numbers, dtype=float).reshape(-1, len(self._numeric))
        cells = {n: pa.array(table[:, place]) for place, n in enumerate(self._numeric)}
        return cells | {
            n: pa.array([row[place] for row in texts], pa.string()) for place, n in enumerate(self._textual)
        }

    def _number(self, cell: str) -> float:
        if cell in MISSING:
            return np.nan
        decimal = self._layout.decimal
        plain = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("−", "-")
        if grouped := GROUPED[decimal].fullmatch(plain):
            plain = plain.replace(grouped[1][0], "")
        try:
            return float(plain.replace(",", ".") if decimal == "," else plain)
        except ValueError:
            raise ValueError(f"{cell[:40]!r}, which is not a number,") from None

    def _block(self, cells: Cells) -> Block:
        layout = self._layout
        numbers = {n: cells[n].to_numpy(zero_copy_only=False) for n in self._numeric}
        # Each axis contiguous, which is what the filters want.
        vectors = {kind: np.array([numbers[n] for n in columns]).T for kind, columns in layout.vectors.items()}
        time = numbers.get(-1 if layout.time is None else layout.time)
        whole = np.isfinite(vectors[self._wanted].sum(axis=1))
        if layout.time is not None:
            timed = np.isfinite(time) if time is not None else pc.binary_length(cells[layout.time]).to_numpy() > 0
            self.skipped += int(np.count_nonzero(whole != timed))
            whole &= timed
        if not whole.all():
            vectors = {kind: values[whole] for kind, values in vectors.items()}
            time = None if time is None else time[whole]
            cells = {n: cells[n].filter(pa.array(whole)) for n in self._textual}
        if layout.time is not None and layout.time_is_text and whole.any():
            stamps = cells[layout.time]
            if layout.date is not None:
                stamps = pc.binary_join_element_wise(cells[layout.date], stamps, " ")
            time = self._stamps.seconds(stamps)
        if layout.device is not None:
            self._devices.update(name.strip() for name in cells[layout.device].unique().to_pylist())
            if len(self._devices) > 1:
                raise UnfitError("mixes the samples of several devices; export each device on its own")
        return Block(time, vectors)


def _decimals(cell: str) -> int:
    return len(re.sub(r"^[-+]?\d*", "", cell)) if cell else -1
