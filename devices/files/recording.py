"""Reads a plain CSV recording in chunks."""

import gzip
import zlib
from collections.abc import Generator
from itertools import islice
from pathlib import Path

import numpy as np

from devices.errors import LiftwellError
from motion.samples import Samples


def read_recording(path: Path) -> Generator[Samples, None, None]:
    try:
        with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
            names, rate_hz = file.readline().strip().split(","), 0.0
            while lines := list(islice(file, 50_000)):
                used = [i for i, name in enumerate(names) if name == "t" or name[1:] in ("x", "y", "z")]
                table = np.loadtxt(lines, delimiter=",", usecols=used, ndmin=2)
                column = {names[i]: table[:, k] for k, i in enumerate(used)}
                rate_hz = rate_hz or 1 / float(np.diff(column["t"][:200]).mean())
                accel, gyro, compass = (
                    np.column_stack([column[s + axis] for axis in "xyz"]) if s + "x" in column else None for s in "agm"
                )
                if accel is None:
                    raise KeyError("ax")
                yield Samples(column["t"], rate_hz, accel, gyro, compass)
    except OSError as error:
        raise LiftwellError(f"Cannot read {path} ({error.strerror}); check the name.") from None
    except (ValueError, KeyError, EOFError, zlib.error):
        raise LiftwellError(f"{path} is not a recording; it needs numbers under t,ax,ay,az.") from None
    if not rate_hz:
        raise LiftwellError(f"{path} holds no samples; record it again.")
