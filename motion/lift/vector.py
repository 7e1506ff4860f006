"""Three-vectors as tuples: for one sample at a time they are several times faster than numpy."""

import math

Vector = tuple[float, float, float]
ZERO: Vector = (0.0, 0.0, 0.0)


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def add_scaled(a: Vector, b: Vector, scale: float) -> Vector:
    return a[0] + scale * b[0], a[1] + scale * b[1], a[2] + scale * b[2]


def unit(a: Vector) -> Vector:
    return add_scaled(ZERO, a, 1 / (math.hypot(*a) + 1e-6))


def approach(state: Vector, target: Vector, share: float) -> Vector:
    """One step of a first-order low-pass."""
    x, y, z = state
    return x + share * (target[0] - x), y + share * (target[1] - y), z + share * (target[2] - z)
