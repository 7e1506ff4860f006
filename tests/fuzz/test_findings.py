from pathlib import Path

import pytest

from tests.fuzz.targets import TARGETS, seeds


@pytest.mark.parametrize("name", TARGETS)
def test_the_targets_take_their_seeds_and_what_fuzzing_found(name):
    findings = [path.read_bytes() for path in Path(__file__).parent.glob(f"findings/{name}-*")]
    assert {TARGETS[name](case) for case in [*seeds(name), *findings]} == {None}
