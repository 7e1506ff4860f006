"""The binary files of ActiGraph, Axivity, GENEActiv and WitMotion loggers.

actfast reads the first three, but only whole. A long file is handed to it a piece at a time.
"""

import io
import re
import struct
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import actfast
import numpy as np

from devices.files.block import Block, Facts
from devices.files.options import ACCEL_UNITS_MS2, FASTEST_HZ, GYRO_UNITS_RADS, SLOWEST_HZ, UnfitError
from devices.files.unpack import zip_member
from devices.sensors.witmotion import WitMotionDecoder
from motion.samples import Samples

PIECE = 2 << 20
DAMAGED = "is damaged ({}); download it from the device again, or export it as CSV"
GT3X_RECORD = struct.Struct("<BBIH")
GT3X_SYNC, GT3X_PARAMETERS = 0x1E, 0x15
TICKS_TO_1970 = 621_355_968_000_000_000  # ActiGraph counts tenths of a microsecond from the year 1.
LONGEST_SLEEP_S = 60 * 86400


def axivity_blocks(file: IO[bytes], facts: Facts) -> Iterator[Block]:
    header = file.read(1024)
    return _through_actfast((header + piece for piece in iter(lambda: file.read(PIECE), b"")), facts)


def geneactiv_blocks(file: IO[bytes], facts: Facts) -> Iterator[Block]:
    def pieces() -> Iterator[bytes]:
        header, mark, pending = file.read(PIECE).partition(b"Recorded Data")
        pending = mark + pending
        while more := file.read(PIECE):
            whole, mark, rest = (pending + more).rpartition(b"Recorded Data")
            if not whole:
                raise UnfitError(DAMAGED.format("a page has no end"))
            yield header + whole
            pending = mark + rest
        yield header + pending

    return _through_actfast(pieces(), facts)


def actigraph_blocks(archive: zipfile.ZipFile, facts: Facts) -> Iterator[Block]:
    with archive.open("info.txt") as file:
        info = file.read(1 << 16)
    stated = dict(re.findall(r"^([\w ]+): *(\d+)", info.decode(errors="replace"), re.MULTILINE))
    member, rate_hz = zip_member(archive, ("log.bin", "activity.bin")), float(stated.get("Sample Rate", 0))
    if member is None or not SLOWEST_HZ <= rate_hz <= FASTEST_HZ:
        raise UnfitError(DAMAGED.format("no samples or no rate"))
    start_s = (int(stated.get("Start Date", 0)) - TICKS_TO_1970) / 1e7
    facts.rate_hz, facts.wall_clock = rate_hz, True
    with archive.open(member) as file:
        if member.filename == "activity.bin":
            facts.start_s, facts.accel_unit_ms2 = start_s, ACCEL_UNITS_MS2["g"]
            yield from _first_generation_gt3x(file)
        else:
            log = _Gt3xLog(file, info)
            yield from _with_idle_sleep(_through_actfast(log.pieces(), facts), rate_hz, log)


def witmotion_blocks(file: IO[bytes], facts: Facts) -> Iterator[Block]:
    facts.time_unit_s = facts.accel_unit_ms2 = facts.gyro_unit_rads = 1.0
    facts.wall_clock, decoder = True, WitMotionDecoder(logged=True)
    while piece := file.read(PIECE):
        for samples in decoder.feed(piece, 0.0):
            if isinstance(samples, Samples) and samples.gyro_rads is not None:
                vectors = {"a": samples.accel_ms2, "g": samples.gyro_rads}
                yield Block(samples.t_s if decoder.has_clock else None, vectors)


def _through_actfast(pieces: Iterator[bytes], facts: Facts) -> Iterator[Block]:
    facts.time_unit_s, facts.wall_clock = 1e-9, True
    facts.accel_unit_ms2, facts.gyro_unit_rads = ACCEL_UNITS_MS2["g"], GYRO_UNITS_RADS["deg/s"]
    with tempfile.TemporaryDirectory() as folder:
        for piece in pieces:
            (path := Path(folder, "piece")).write_bytes(piece)
            try:
                content = actfast.read(path, lenient=True)
            except (KeyboardInterrupt, SystemExit):
                raise
            except BaseException as error:  # A panic in its Rust is no Exception.
                raise UnfitError(DAMAGED.format(str(error).partition("\n")[0][:100])) from None
            if content.get("warnings"):
                facts.warnings.append("has damaged parts, which were left out")
            for series in content["timeseries"].values():
                if len(series.get("acceleration", ())):
                    found = {"a": series["acceleration"], "g": series.get("gyroscope")}
                    vectors = {kind: values.astype(float) for kind, values in found.items() if values is not None}
                    yield Block(series["datetime"].astype(float), vectors)


class _Gt3xLog:
    def __init__(self, file: IO[bytes], info: bytes) -> None:
        self._file, self._info = file, info
        self.last_record_s = 0

    def pieces(self) -> Iterator[bytes]:
        parameters = b""  # They hold the scale, which every piece needs.
        while True:
            log = bytearray(parameters)
            while len(log) < PIECE and len(header := self._file.read(GT3X_RECORD.size)) == GT3X_RECORD.size:
                sync, kind, self.last_record_s, size = GT3X_RECORD.unpack(header)
                if sync != GT3X_SYNC:
                    raise UnfitError(DAMAGED.format("a record is out of step"))
                log += (record := header + self._file.read(size + 1))
                parameters = record if kind == GT3X_PARAMETERS else parameters
            if len(log) <= len(parameters):
                return
            with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
                archive.writestr("info.txt", self._info)
                archive.writestr("log.bin", bytes(log))
            yield packed.getvalue()


def _with_idle_sleep(blocks: Iterator[Block], rate_hz: float, log: _Gt3xLog) -> Iterator[Block]:
    """An ActiGraph stops sampling while it lies still. That is rest, so its last sample is repeated."""
    last: Block | None = None

    def asleep_until(wake_ns: float) -> Iterator[Block]:
        if last is None or last.time is None or wake_ns - last.time[-1] > 1e9 * LONGEST_SLEEP_S:
            return
        count = round((wake_ns - last.time[-1]) * rate_hz / 1e9)
        for first in range(1, count, 100_000):
            time = last.time[-1] + np.arange(first, min(count, first + 100_000)) * 1e9 / rate_hz
            yield Block(time, {"a": np.repeat(last.vectors["a"][-1:], len(time), axis=0)})

    for block in blocks:
        time = np.asarray(block.time)
        for rows in np.split(np.arange(len(time)), np.flatnonzero(np.diff(time) > 0.9e9) + 1):
            yield from asleep_until(time[rows[0]])
            yield (last := Block(time[rows], {"a": block.vectors["a"][rows]}))
    yield from asleep_until(1e9 * log.last_record_s)


def _first_generation_gt3x(file: IO[bytes]) -> Iterator[Block]:
    """Twelve bits for each of y, x and z, 341 to a g. The one library that reads these is under the GPL."""
    while piece := file.read(9 * 50_000):
        triples = np.frombuffer(piece.ljust(-(-len(piece) // 3) * 3, b"\0"), np.uint8).reshape(-1, 3).astype(int)
        pairs = np.column_stack([triples[:, 0] << 4 | triples[:, 1] >> 4, (triples[:, 1] & 15) << 8 | triples[:, 2]])
        counts = (pairs.ravel()[: len(piece) * 2 // 9 * 3].reshape(-1, 3) ^ 2048) - 2048
        yield Block(None, {"a": counts[:, [1, 0, 2]] / 341})
