"""Settles a file's units by what gravity and turning look like, and puts gravity back where it can."""

import numpy as np

from devices.files.block import Block, Facts
from devices.files.options import ACCEL_UNITS_MS2, GYRO_UNITS_RADS, ReadOptions, UnfitError
from motion.samples import GRAVITY_MS2, Floats

NO_GRAVITY = (
    "has had gravity removed, and holds no orientation to put it back with; export acceleration with gravity "
    "(phyphox: 'with g'; Sensor Logger: TotalAcceleration), or for ima and convert add --without-gravity"
)
FASTEST_TURN_RADS = 70.0  # Beyond any gyroscope's range.


def lasting_size(accel: Floats, rate_hz: float) -> float:
    """The length of acceleration averaged over seconds, which is gravity's. Zero if nothing lasts."""
    lengths = np.linalg.norm(_means(accel, round(rate_hz)), axis=1)
    low, middle = np.quantile(lengths, [0.2, 0.5])
    steady = low > 0.55 * middle and middle > 0.4 * np.median(np.linalg.norm(accel, axis=1))
    if steady:
        return float(middle)
    # In a set of slow curls gravity turns right round, so that its average shrinks; but its length stays.
    low, middle, high = np.quantile(np.linalg.norm(accel, axis=1), [0.2, 0.5, 0.8])
    return float(middle) if low > 0.8 * high else 0.0


def looks_like_gravity(size_ms2: float) -> bool:
    return 0.55 < size_ms2 / GRAVITY_MS2 < 1.6


def accel_unit_ms2(first: Block, rate_hz: float, options: ReadOptions, facts: Facts) -> float:
    stated = ACCEL_UNITS_MS2.get(options.units or "", facts.accel_unit_ms2)
    if facts.gravity_removed and not {"q", "e"} & first.vectors.keys() and not options.without_gravity:
        raise UnfitError(NO_GRAVITY)
    if facts.gravity_removed or options.without_gravity:
        return stated or 1.0
    size = lasting_size(first.vectors["a"], rate_hz)
    if facts.plain and not stated and 2 < np.median(np.linalg.norm(first.vectors["a"], axis=1)) < 50 and size > 2:
        # Too large for g and too small for mg. A sprinter's wrist reads far more than gravity.
        if size < 0.55 * GRAVITY_MS2:
            facts.warnings.append(f"reads only {size:.1f} m/s2 at rest; the sensor may be faulty")
        return 1.0
    fitting = next((name for name, unit in ACCEL_UNITS_MS2.items() if looks_like_gravity(size * unit)), None)
    if stated and (options.units or looks_like_gravity(size * stated)):
        return stated
    if fitting and stated:
        raise UnfitError(f"states one unit of acceleration but its values look like {fitting}; settle it with --units")
    if fitting:
        return ACCEL_UNITS_MS2[fitting]
    if size < 0.55:
        raise NoGravityError(
            NO_GRAVITY.replace("has had gravity removed", "shows no steady gravity") + ", or give --units"
        )
    raise UnfitError(f"reads {size:.4g} at rest, which is not 1 g in m/s2, g or mg; scale it, or give --units")


class NoGravityError(UnfitError):
    """No gravity shows in the values, though the file does not say that it was removed."""


def gyro_unit_rads(accel: Floats, gyro: Floats, rate_hz: float, options: ReadOptions, facts: Facts) -> float:
    if stated := GYRO_UNITS_RADS.get(options.gyro_units or "", facts.gyro_unit_rads):
        return stated
    # Gravity turns in the sensor's axes as fast as the gyroscope says, or 57 times slower.
    length = max(1, round(rate_hz / 8))
    up, turn = _means(accel, length), _means(np.nan_to_num(gyro), length)
    up /= np.linalg.norm(up, axis=1, keepdims=True) + 1e-9
    seen = np.linalg.norm(np.diff(up, axis=0), axis=1).sum() * rate_hz / length
    claimed = np.linalg.norm(np.cross(turn, up)[1:], axis=1).sum()
    fastest = np.abs(turn).max()
    if fastest * GYRO_UNITS_RADS["deg/s"] > FASTEST_TURN_RADS:
        raise UnfitError("has turn rates too large for rad/s or deg/s; scale them, or give --gyro-units")
    if fastest > FASTEST_TURN_RADS or (fastest > 1 and claimed > 15 * seen):
        facts.warnings.append("states no unit of turn rate; it was read as deg/s (--gyro-units overrides this)")
        return GYRO_UNITS_RADS["deg/s"]
    return 1.0


def with_gravity(free_ms2: Floats, block: Block) -> Floats:
    """Movella's free acceleration is in the earth's axes, z up; its orientation turns the sensor's into those."""
    from scipy.spatial.transform import Rotation

    angles = block.vectors.get("q", block.vectors.get("e"))
    if angles is None:
        return free_ms2
    if not np.isfinite(angles).all() or ("q" in block.vectors and not angles.any(axis=1).all()):
        raise UnfitError("has had gravity removed and lacks the orientation of some samples; export it again")
    turn = (
        Rotation.from_quat(angles[:, [1, 2, 3, 0]])
        if "q" in block.vectors
        else Rotation.from_euler("xyz", angles, True)
    )
    return turn.inv().apply(free_ms2 + np.array([0, 0, GRAVITY_MS2]))


def _means(values: Floats, length: int) -> Floats:
    length = max(1, min(length, len(values)))
    return values[: len(values) // length * length].reshape(-1, length, 3).mean(axis=1)
