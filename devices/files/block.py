"""A stretch of a file as its reader found it, before times and units are settled."""

from dataclasses import dataclass, field

from motion.samples import Floats


@dataclass
class Block:
    time: Floats | None
    # By first letter: a, g and m as in plain CSV; q and e for orientation as quaternion or Euler angles.
    vectors: dict[str, Floats]

    def __len__(self) -> int:
        return len(next(iter(self.vectors.values())))


@dataclass
class Facts:
    """What a file states about itself. None means that it does not say."""

    time_unit_s: float | None = None
    rate_hz: float | None = None
    accel_unit_ms2: float | None = None
    gyro_unit_rads: float | None = None
    gravity_removed: bool = False
    # Named as in our own format, which is in SI units.
    plain: bool = False
    simulated: bool = False
    # Times are on a wall clock of unknown zone, counted as if it were UTC.
    wall_clock: bool = False
    start_s: float | None = None
    warnings: list[str] = field(default_factory=list)
