from pathlib import Path

import pytest

from tests.fuzz.targets import TARGETS, seeds

FINDINGS = sorted((Path(__file__).parent / "findings").glob("*-*"))


@pytest.mark.parametrize("finding", FINDINGS, ids=lambda path: path.name)
def test_what_fuzzing_found_stays_mended(finding):
    assert TARGETS[finding.name.split("-")[0]](finding.read_bytes()) is None


@pytest.mark.parametrize("name", TARGETS)
def test_the_targets_take_their_seeds(name):
    assert {TARGETS[name](seed) for seed in seeds(name)} == {None}
