"""IMA and cut-point intensity against peers, from an array and from a file; scaling; and the start of the program."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import polars
import pyarrow.csv
import skdh.activity
from agcounts.extract import get_counts

from benchmarks.data import ROOT
from devices.files.recording import CHUNK, read_recording
from motion.ima import ImaMeter
from motion.intensity import IntensityMeter
from motion.samples import GRAVITY_MS2, Samples

RATE_HZ, DAY_S = 100, 86400
PEAK = (
    "import sys, main; main.main(sys.argv[1:]); print(*(l.split()[1] for l in open('/proc/self/status') if 'HWM' in l))"
)


def best_s(work: Callable[[], object], tries: int = 3) -> float:
    def once() -> float:
        started_s = time.perf_counter()
        work()
        return time.perf_counter() - started_s

    return min(once() for _ in range(tries))


def made_up(seconds: float, start_s: float = 0.0) -> Samples:
    t_s = start_s + np.arange(round(seconds * RATE_HZ)) / RATE_HZ
    accel = np.random.default_rng(0).normal([0, 0, GRAVITY_MS2], 1.0, (len(t_s), 3))
    return Samples(t_s, RATE_HZ, accel)


def analyse(chunks: Iterable[Samples]) -> int:
    ima, intensity = ImaMeter(), IntensityMeter()
    return sum(len(ima.feed(chunk)) + len(intensity.feed(chunk)) for chunk in chunks)


def write_csv(path: Path, hours: float) -> Path:
    with path.open("wb") as file:
        for part in range(round(hours / 2.4)):
            samples = made_up(DAY_S / 10, part * DAY_S / 10)
            table = polars.DataFrame(
                {"t": samples.t_s} | dict(zip(("ax", "ay", "az"), samples.accel_ms2.T, strict=True))
            )
            table.write_csv(file, include_header=part == 0, float_precision=3)
    return path


def command_cost(*arguments: object) -> tuple[float, float]:
    """Seconds, and megabytes at the peak (Linux only)."""
    started_s = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", PEAK, *map(str, arguments)], cwd=ROOT, capture_output=True, text=True, check=True
    )
    return time.perf_counter() - started_s, int(done.stdout.split()[-1]) / 1024


def against_peers() -> None:
    day = made_up(DAY_S)
    in_g, metrics = day.accel_ms2 / GRAVITY_MS2, skdh.activity

    def enmo_classes() -> object:
        return np.digitize(metrics.metric_enmo(in_g, wlen=5 * RATE_HZ), [0.0448, 0.1006, 0.4288])

    ours_s = best_s(lambda: analyse(day[at : at + CHUNK] for at in range(0, len(day), CHUNK)))
    peers_s = {
        "scikit-digital-health, ENMO classes and high-passed norm (HFEN)": best_s(
            lambda: (enmo_classes(), metrics.metric_hfen(in_g, wlen=60 * RATE_HZ, fs=RATE_HZ))
        ),
        "agcounts, ActiGraph counts a minute": best_s(lambda: get_counts(in_g, RATE_HZ, 60), 1),
        "scikit-digital-health, ENMO classes alone": best_s(enmo_classes),
    }
    print(f"24 h at 100 Hz from an array. Liftwell, IMA and ENMO classes: {ours_s:.2f} s")
    for name, seconds in peers_s.items():
        print(f"  {name}: {seconds:.2f} s; Liftwell takes {ours_s / seconds:.2f} of that")


def from_files(folder: Path) -> None:
    day = write_csv(folder / "day.csv", 24)
    # Turn about, so that a busy moment of the machine falls on all three.
    works = (lambda: analyse(read_recording(day)), lambda: polars.read_csv(day), lambda: pyarrow.csv.read_csv(day))
    ours_s, *parsers_s = np.median([[best_s(work, 1) for work in works] for _ in range(7)], axis=0)
    print(f"From a CSV file of {day.stat().st_size >> 20} MB: {ours_s:.2f} s")
    print("  parsing alone: Polars {:.2f} s, Arrow {:.2f} s".format(*parsers_s))
    print(f"  Liftwell takes {ours_s / min(parsers_s):.2f} times the faster")
    for hours in (16.8, 168):
        seconds, megabytes = command_cost("ima", write_csv(day, hours))
        print(f"liftwell ima on {hours:g} h: {seconds:.1f} s, {megabytes:.0f} MB")


def main() -> None:
    starts = {"liftwell --help": [str(ROOT / "main.py"), "--help"], "Python alone": ["-c", ""]}
    for name, arguments in starts.items():
        seconds = best_s(
            lambda arguments=arguments: subprocess.run([sys.executable, *arguments], capture_output=True, check=True), 5
        )
        print(f"{name}: {seconds:.2f} s")
    against_peers()
    with tempfile.TemporaryDirectory() as folder:
        from_files(Path(folder))


if __name__ == "__main__":
    main()
