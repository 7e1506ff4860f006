"""A scripted forearm with a sensor on the dumbbell. It lifts, fidgets, and turns the dumbbell as a dial."""

import math

import numpy as np
from scipy.spatial.transform import Rotation

from devices.readings import Identity, LinkState, LinkStatus
from motion.samples import GRAVITY_MS2, Samples

RATE_HZ, FOREARM_M, HANGING, LAP = 50, 0.32, 0.25, 1.5


class Arm:
    """Also a source: whatever has been scripted is played as time passes, and then the arm is still."""

    def __init__(self, seed=0, gyro=True, bend=HANGING):
        self._random, self._gyro = np.random.default_rng(seed), gyro
        self._mounting = Rotation.random(rng=self._random)
        self._poses, self._sent = [np.array([bend, 0.0, 0.0])] * 4, 0  # Bend, roll, and the elbow's height.
        self._greeting = [Identity("Scripted arm", simulated=True), LinkStatus(LinkState.CONNECTED)]

    @property
    def busy_s(self):
        return (len(self._poses) - self._sent) / RATE_HZ

    @property
    def forwards(self):
        """Which way of rolling moves the dial's mark forwards."""
        axis = self._mounting.inv().apply([0, 0, -1])
        return float(np.sign(axis[np.abs(axis).argmax()]))

    def move(self, seconds, bend=None, roll=0.0, rise=0.0):
        start = self._poses[-1]
        end = np.array([start[0] if bend is None else bend, start[1] + roll, start[2] + rise])
        shares = np.linspace(0, 1, round(seconds * RATE_HZ) + 1)[1:]
        self._poses += [start + (end - start) * (share - math.sin(math.tau * share) / math.tau) for share in shares]
        return self

    def curl(self, times=1, share=1.0, stroke_s=1.8):
        for _ in range(times):
            self.move(stroke_s, HANGING + 2.0 * share).move(0.3).move(stroke_s, HANGING).move(0.4)
        return self

    def rock(self, degrees=30, seconds=1.8):
        turn = math.radians(degrees)
        return self.move(0.28 * seconds, roll=turn).move(0.44 * seconds, roll=-2 * turn).move(0.28 * seconds, roll=turn)

    def dial(self, degrees):
        """Wakes the dial, and turns it at 70 degrees a second."""
        return self.move(0.5).rock().move(0.7).move(max(0.5, abs(degrees) / 70), roll=math.radians(degrees))

    def recording(self):
        return self.samples(0, len(self._poses))

    def samples(self, first, last):
        self._poses += [self._poses[-1]] * (last + 2 - len(self._poses))
        bend, roll, height = np.array([self._poses[max(0, n)] for n in range(first - 1, last + 1)]).T
        place = np.column_stack([FOREARM_M * np.sin(bend), 0 * bend, height - FOREARM_M * np.cos(bend)])
        turned = Rotation.from_euler("YZ", np.column_stack([-bend, roll])) * self._mounting
        force = np.diff(place, 2, axis=0) * RATE_HZ**2 + [0, 0, GRAVITY_MS2]
        accel = turned[1:-1].inv().apply(force) + self._random.normal(0, 0.04, force.shape)
        gyro = (turned[:-2].inv() * turned[2:]).as_rotvec() * RATE_HZ / 2 + self._random.normal(0, 0.004, force.shape)
        return Samples(np.arange(first, last) / RATE_HZ, RATE_HZ, accel, gyro if self._gyro else None)

    def poll(self, now_s):
        readings, self._greeting = self._greeting, []
        if (due := round(now_s * RATE_HZ)) > self._sent:
            readings.append(self.samples(self._sent, due))
            self._sent = due
        return readings

    def close(self):
        pass
