"""What stands in a landscape. Each prop is drawn in a box of 100 by 100, on its bottom edge."""

from collections.abc import Callable

import pygame

from game.art.paint import Colour, Sketch, mix

Prop = Callable[[Sketch, Colour], None]
WHITE, DARK, ROOF, WINDOW = (250, 244, 232), (22, 30, 48), (190, 84, 64), (255, 214, 120)


def round_tree(sketch: Sketch, ground: Colour) -> None:
    sketch.limb(mix(ground, (70, 46, 36), 0.7), (50, 60), (50, 100), 7)
    for x, y, size in ((34, 55, 38), (66, 55, 38), (50, 36, 50), (50, 56, 36)):
        sketch.ellipse(mix(ground, DARK, 0.22), (x, y), size)
    sketch.ellipse(mix(ground, DARK, 0.08), (57, 33), 28)


def poplar(sketch: Sketch, ground: Colour) -> None:
    sketch.limb(mix(ground, DARK, 0.5), (50, 80), (50, 100), 4)
    sketch.ellipse(mix(ground, DARK, 0.28), (50, 45), 27, 88)
    sketch.ellipse(mix(ground, DARK, 0.15), (54, 42), 14, 66)


def pine(sketch: Sketch, ground: Colour) -> None:
    sketch.limb(mix(ground, DARK, 0.5), (50, 80), (50, 100), 6)
    for top, half in ((42, 28), (21, 22), (1, 16)):
        sketch.polygon(mix(ground, DARK, 0.3), [(50, top), (50 + half, top + 44), (50 - half, top + 44)])
        sketch.polygon(mix(ground, DARK, 0.16), [(50, top), (50 + half, top + 44), (54, top + 44)])


def cactus(sketch: Sketch, ground: Colour) -> None:
    green = mix(ground, (40, 84, 66), 0.75)
    sketch.limb(green, (50, 16), (50, 100), 15)
    for side, y in ((-1, 66), (1, 54)):
        sketch.limb(green, (50, y), (50 + 20 * side, y), 10)
        sketch.limb(green, (50 + 20 * side, y), (50 + 20 * side, y - 24), 10)


def cottage(sketch: Sketch, ground: Colour) -> None:
    sketch.box(mix(WHITE, ground, 0.2), (18, 60, 64, 40))
    sketch.box(mix(ROOF, DARK, 0.3), (64, 32, 8, 18))
    sketch.polygon(mix(ROOF, ground, 0.2), [(10, 62), (28, 38), (72, 38), (90, 62)])
    sketch.box(mix(ground, DARK, 0.6), (44, 72, 12, 28), 3)
    for x in (25, 64):
        sketch.box(WINDOW, (x, 69, 11, 11), 2)


def windmill(sketch: Sketch, ground: Colour) -> None:
    sketch.polygon(mix(WHITE, ground, 0.2), [(43, 42), (57, 42), (63, 100), (37, 100)])
    sketch.ellipse(mix(ROOF, ground, 0.2), (50, 40), 18, 15)
    for angle in (25, 115, 205, 295):
        blade = [pygame.Vector2(point).rotate(angle) for point in ((0, 0), (36, 0), (36, 8), (9, 6))]
        sketch.polygon(mix(ground, (84, 58, 50), 0.8), [(50 + p.x, 39 + p.y) for p in blade])


def lighthouse(sketch: Sketch, ground: Colour) -> None:
    for band in range(5):
        top, half = 25 + 15 * band, 6 + 1.2 * band
        corners = [(50 - half, top), (50 + half, top), (51.2 + half, top + 15), (48.8 - half, top + 15)]
        sketch.polygon(mix(ROOF if band % 2 else WHITE, ground, 0.1), corners)
    sketch.box(WINDOW, (45, 13, 10, 11))
    sketch.box(DARK, (41, 23, 18, 3))
    sketch.polygon(ROOF, [(50, 4), (58, 14), (42, 14)])


def sailboat(sketch: Sketch, ground: Colour) -> None:
    sketch.polygon(WHITE, [(48, 6), (48, 76), (14, 76)])
    sketch.polygon(mix(WHITE, ROOF, 0.45), [(53, 20), (82, 76), (53, 76)])
    sketch.polygon(mix(ground, DARK, 0.65), [(10, 81), (90, 81), (76, 97), (22, 97)])
