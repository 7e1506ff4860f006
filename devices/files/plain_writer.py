"""Writes plain CSV: t,ax,ay,az[,gx,gy,gz][,mx,my,mz], in SI units, with t from 0."""

import gzip
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

import numpy as np

from devices.errors import LiftwellError
from motion.samples import Samples


def write_plain(path: Path, chunks: Iterable[Samples], *, simulated: bool = False, like: Samples | None = None) -> int:
    """Write each chunk as it comes, so an interruption loses nothing. Returns the number of samples.

    Simulated data gets a last column, `simulated`, that is 1 in every row. The sensors are those of
    `like`, or of the first chunk.
    """
    chunks = iter(chunks)
    first = next(chunks, None)
    if first is None:
        return 0
    sensors = {"a": "accel_ms2", "g": "gyro_rads", "m": "compass"}
    sensors = {letter: field for letter, field in sensors.items() if getattr(like or first, field) is not None}
    names = ["t", *(letter + axis for letter in sensors for axis in "xyz"), *["simulated"] * simulated]
    row = ",".join(["%.6f", *["%.7g"] * 3 * len(sensors), *["1"] * simulated]) + "\n"
    written = 0
    try:
        with gzip.open(path, "wt") if path.suffix == ".gz" else path.open("w", newline="") as file:
            file.write(",".join(names) + "\n")
            for chunk in chain([first], chunks):
                missing = np.full((len(chunk), 3), np.nan)
                vectors = [missing if (v := getattr(chunk, field)) is None else v for field in sensors.values()]
                table = np.column_stack([chunk.t_s - first.t_s[0], *vectors])
                file.write((row * len(table) % tuple(table.ravel().tolist())).replace("nan", ""))
                file.flush()
                written += len(table)
    except OSError as error:
        raise LiftwellError(f"Cannot write {path} ({error.strerror}); choose another place or name.") from None
    return written
