"""Finds a text table's shape in its first lines: separator, header, columns and decimal mark."""

import csv
import re
from dataclasses import dataclass, field
from datetime import UTC, datetime

from devices.files.block import Facts
from devices.files.columns import Column, understand
from devices.files.options import (
    ACCEL_UNITS_MS2,
    GYRO_UNITS_RADS,
    MOST_COLUMNS,
    TIME_UNITS_S,
    ReadOptions,
    UnfitError,
)

SEPARATORS = (",", ";", "\t", "|", " ")
MOST_TITLE_LINES = 300
NAME_THEM = "name its columns with --columns, as in --columns t,ax,ay,az"
NUMBER = re.compile(r"[-+−]?[\d.,]*\d[.,]?([eE][-+]?\d+)?")


@dataclass
class Layout:
    separator: str
    first_data_line: int
    titles: list[str]
    vectors: dict[str, list[int]] = field(default_factory=dict)
    time: int | None = None
    date: int | None = None
    device: int | None = None
    time_is_text: bool = False
    decimal: str = "."
    width: int = 0


def split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return line.split()
    cells = (
        next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        if '"' in line
        else line.split(separator)
    )
    return [cell.strip().removeprefix("'") for cell in cells]


def find_layout(lines: list[str], options: ReadOptions, facts: Facts, *, wanted: str = "a") -> Layout:
    """`wanted` is the sensor that bare x, y and z columns hold, and that must be there."""
    if not any(line.strip() for line in lines):
        raise UnfitError("is empty; record or export it again")
    _read_preamble("\n".join(lines[:20]), facts)
    if options.columns or (lines[0].startswith("Device Type") and "GENEActiv" in lines[0]):
        layout = _by_position(lines, options.columns or "t,ax(g),ay(g),az(g)")
    else:
        layout = _by_header(lines)
    rows = [split(line, layout.separator) for line in lines[layout.first_data_line :]]
    rows = [row for row in rows if sum(map(bool, row)) > 1 and not row[0].startswith("#")]
    if not rows:
        raise UnfitError("has a header but no samples; record or export it again")
    widths = [len(row) for row in rows]
    layout.width = max(set(widths), key=widths.count)
    if layout.width > MOST_COLUMNS:
        raise UnfitError(f"has more than {MOST_COLUMNS} columns; export only the sensor's")
    _assign(layout, rows, options, facts, wanted)
    cells = [row[n] for row in rows for columns in layout.vectors.values() for n in columns if n < len(row)]
    commas = sum(cell.rfind(",") > cell.rfind(".") for cell in cells)
    layout.decimal = "," if commas > sum(cell.rfind(".") > cell.rfind(",") for cell in cells) else "."
    return layout


def _read_preamble(text: str, facts: Facts) -> None:
    if "ActiGraph" in text:
        if (epoch := re.search(r"Epoch Period \(hh:mm:ss\) ([\d:]+)", text)) and epoch[1] != "00:00:00":
            raise UnfitError(
                f"holds activity counts per epoch of {epoch[1]}, not acceleration; export the raw data instead"
            )
        facts.accel_unit_ms2, facts.start_s = ACCEL_UNITS_MS2["g"], _actigraph_start_s(text)
        facts.wall_clock = True
    label = r"\bat(?= \d+ Hz)|Output ?Rate|Measurement Frequency|Sampl\w* ?(?:rate|frequency)"
    if found := re.search(rf'(?:{label})[ \t:=,;"]+(\d+(?:\.\d+)?)', text, re.IGNORECASE):
        facts.rate_hz = float(found[1]) or None


def _actigraph_start_s(text: str) -> float | None:
    found = re.search(r"date format (\S+).*Start Time ([\d:]+).*Start Date ([\d/.-]+)", text, re.DOTALL)
    if not found:
        return None
    pattern = re.sub("y+", "%Y", re.sub("M+", "%m", re.sub("d+", "%d", found[1])))
    try:
        return datetime.strptime(f"{found[3]} {found[2]}", f"{pattern} %H:%M:%S").replace(tzinfo=UTC).timestamp()
    except (ValueError, re.error):
        return None


def _by_header(lines: list[str]) -> Layout:
    for number, line in enumerate(lines[:MOST_TITLE_LINES]):
        for separator in SEPARATORS:
            titles = split(line.lstrip("#% ") if separator == " " else line, separator)
            if len(titles) > MOST_COLUMNS and separator != " ":
                raise UnfitError(f"has more than {MOST_COLUMNS} columns; export only the sensor's")
            axes = {column.axis for title in titles if len(title) < 80 and (column := understand(title))}
            below = next((row for text in lines[number + 1 : number + 9] if any(row := split(text, separator))), [])
            if len(axes & {"x", "y", "z"}) >= 2 and (len(below) > 1 or not below):
                layout = Layout(separator, number + 1, titles)
                if len(below) == len(titles) and not any(re.match(r"[-+−]?[.,]?\d", cell) for cell in below):
                    # A row of units under the titles.
                    layout.titles = [
                        f"{a} ({b.strip('()[]')})" if b.strip("-") else a for a, b in zip(titles, below, strict=True)
                    ]
                    layout.first_data_line += 1
                return layout
    if any("\0" in line for line in lines[:20]):
        raise UnfitError("is in a binary format that Liftwell does not know; export it as CSV")
    raise UnfitError(f"has no header with three acceleration columns such as ax, ay and az; {NAME_THEM}")


def _by_position(lines: list[str], names: str) -> Layout:
    titles = names.split(",")
    for number, line in enumerate(lines[:MOST_TITLE_LINES]):
        for separator in (";", "\t", "|", ",", " "):
            cells = split(line, separator)
            pairs = [(cell, title) for cell, title in zip(cells, titles, strict=False) if title[:1] in tuple("agm")]
            if len(cells) >= len(titles) and pairs and all(NUMBER.fullmatch(cell) for cell, _ in pairs):
                return Layout(separator, number, titles + [""] * (len(cells) - len(titles)))
    raise UnfitError(f"has no row of numbers that fits the columns {names}; check --columns")


def _assign(layout: Layout, rows: list[list[str]], options: ReadOptions, facts: Facts, wanted: str) -> None:
    columns = {n: column for n, title in enumerate(layout.titles) if (column := understand(title))}
    groups: dict[str | None, dict[str, list[int]]] = {}
    for n, column in columns.items():
        groups.setdefault(column.kind, {}).setdefault(column.axis, []).append(n)
    if wanted not in groups and (stand_in := next((kind for kind in ("free", None) if kind in groups), "")) != "":
        groups[wanted], facts.gravity_removed = groups[stand_in], stand_in == "free"
    for kind in "agmqe" if facts.gravity_removed else "agm":
        places = [groups.get(kind, {}).get(axis, []) for axis in ("wxyz" if kind == "q" else "xyz")]
        if kind == wanted and any(len(place) > 1 for place in places):
            raise UnfitError(
                "has more than one sensor's columns; pick one with --columns, using - for each other column"
            )
        if all(len(place) == 1 for place in places):
            layout.vectors[kind] = [place[0] for place in places]
        elif kind in "gm" and any(places):
            facts.warnings.append(
                f"lacks one column for each of {kind}x, {kind}y and {kind}z; that sensor was left out"
            )
    if wanted not in layout.vectors:
        if "g" in layout.vectors:
            raise UnfitError(
                "holds turn rates but no acceleration; name the accelerometer's file, with this as --gyro-file"
            )
        raise UnfitError(
            f"lacks one of the three {'acceleration' if wanted == 'a' else 'gyroscope'} columns; {NAME_THEM}"
        )
    _note_units(layout, columns, options, facts)
    facts.simulated = "simulated" in groups
    layout.device, layout.date = (groups.get(kind, {"": [None]})[""][0] for kind in ("device", "date"))
    if not options.rate_hz:
        _choose_time(layout, {n: column for n, column in columns.items() if column.kind == "t"}, rows, facts)


def _note_units(layout: Layout, columns: dict[int, Column], options: ReadOptions, facts: Facts) -> None:
    units = {kind: {columns[n].unit for n in places} - {None} for kind, places in layout.vectors.items()}
    if any(len(units.get(kind, ())) > 1 for kind in "ag"):
        raise UnfitError("gives different units for the axes of one sensor; export them all in one unit")
    facts.accel_unit_ms2 = ACCEL_UNITS_MS2.get(next(iter(units.get("a", ())), None) or "", facts.accel_unit_ms2)
    facts.gyro_unit_rads = GYRO_UNITS_RADS.get(next(iter(units.get("g", ())), None) or "")
    facts.plain = [layout.titles[n].lower() for n in layout.vectors.get("a", ())] == ["ax", "ay", "az"]
    if "g" in layout.vectors and not options.gyro_units and (odd := columns[layout.vectors["g"][0]].unknown_unit):
        facts.warnings.append(
            f"gives turn rate in {odd!r}, which is no unit Liftwell knows; the gyroscope was left out"
        )
        del layout.vectors["g"]


def _choose_time(layout: Layout, candidates: dict[int, Column], rows: list[list[str]], facts: Facts) -> None:
    row = max(rows[:20], key=lambda cells: sum(map(bool, cells)))
    filled = [n for n in candidates if n < len(row) and row[n]]
    if not filled and layout.date is not None and ":" in "".join(row[layout.date : layout.date + 1]):
        filled, layout.date = [layout.date], None
    if not filled:
        return
    layout.time = filled[0]
    layout.time_is_text = ":" in row[layout.time]
    column = candidates.get(layout.time, Column("t"))
    facts.time_unit_s = 1.0 if layout.time_is_text else TIME_UNITS_S.get(column.unit or "")
    facts.time_unit_s = {"min": 60.0, "h": 3600.0}.get(column.unknown_unit, facts.time_unit_s)
