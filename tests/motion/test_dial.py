"""What wakes the dial, and what must not."""

import pytest

from assets import read_model
from motion.dial import Dial
from motion.reps.evidence import ACCEL, Evidence, Witness
from tests.arm import LAP, Arm
from tests.support import of_type


def rock_while_bending(arm):
    return arm.move(0.5, LAP + 0.3, roll=0.5).move(0.8, LAP + 0.3, roll=-1.0).move(0.5, LAP, roll=0.5)


@pytest.mark.parametrize(
    ("gesture", "wakes"),
    [
        (lambda arm: arm.rock(), True),
        (lambda arm: arm.rock(-45, 3).move(0.1), True),
        (lambda arm: arm.rock(15), False),
        (lambda arm: arm.rock(80), False),
        (lambda arm: arm.move(0.6, roll=0.6).move(0.6, roll=-0.6), False),
        (lambda arm: arm.rock(30, 1).rock(30, 1).rock(30, 1).rock(30, 1), False),
        (rock_while_bending, False),
        (lambda arm: arm.rock().move(1).move(0.4, rise=0.2), False),
        (lambda arm: arm.rock().move(9), False),
    ],
    ids=["rock", "slow", "small", "large", "one_way", "on_and_on", "wobbling", "then_lifted", "then_left"],
)
def test_only_a_deliberate_rock_wakes_it(gesture, wakes):
    dial, samples = Dial(), gesture(Arm(bend=LAP).move(1)).move(1).recording()
    for evidence in of_type(Evidence, Witness(read_model("lift")).testify(samples)):
        dial.feed(evidence.rows[:, ACCEL])
    assert (dial.angle_rad is not None) == wakes
