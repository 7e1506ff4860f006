"""python -m tests.fuzz TARGET [-max_total_time=600]. Findings land in findings/, where pytest replays them."""

import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["care", "devices", "monitor"]):
    from tests.fuzz.targets import TARGETS, seeds

name, *options = sys.argv[1:]
with tempfile.TemporaryDirectory() as corpus:
    for number, seed in enumerate(seeds(name)):
        Path(corpus, str(number)).write_bytes(seed)
    (findings := Path(__file__).parent / "findings").mkdir(exist_ok=True)
    limits = ["-timeout=10", "-max_len=1500"]
    atheris.Setup([sys.argv[0], corpus, f"-artifact_prefix={findings / name}-", *limits, *options], TARGETS[name])
    atheris.Fuzz()
