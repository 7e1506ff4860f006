"""Paints a place once, in layers, and scrolls them at different speeds."""

import numpy as np
import pygame

from game.art.paint import Colour, Pixels, Sketch, from_pixels, grid, mix
from game.art.places import Place, Ridge

LAYER_SPEEDS = (0.06, 0.14, 0.3, 0.55)
CLOUD_SPEED = 0.04
SUNLIGHT = (255, 250, 228)


class Landscape:
    def __init__(self, place: Place, size: tuple[int, int]) -> None:
        self._width, self._height = size
        self._scale = self._height / 1080
        self._period = max(self._width, round(2600 * self._scale))
        random = np.random.default_rng(list(place.key.encode()))
        crests = [self._crest(ridge, random) for ridge in place.ridges]
        # Nothing need be painted below the lowest point of a nearer ridge.
        floors = [min([self._height, *(int(c.max()) + 2 for c in crests[n:])]) for n in range(len(crests) + 1)]
        self._sky = self._paint_sky(place, floors[0], random)
        self._clouds = [
            (self._paint_cloud(place.cloud, random), n * self._period / 5, random.uniform(0.1, 0.42)) for n in range(5)
        ]
        self._layers = [
            self._paint_ridge(ridge, crest, floor, place.sky[2], random)
            for ridge, crest, floor in zip(place.ridges, crests, floors[1:], strict=True)
        ]

    def draw(self, screen: pygame.Surface, distance: float) -> None:
        """`distance` is how far the balloon has flown, in pixels at 1080p."""
        screen.blit(self._sky, (0, 0))
        lap = self._period + 600 * self._scale
        for cloud, start, level in self._clouds:
            x = (start - distance * self._scale * CLOUD_SPEED * (1.6 - 2 * level)) % lap - 600 * self._scale
            screen.blit(cloud, (x, level * self._height))
        for (layer, top), speed in zip(self._layers, LAYER_SPEEDS, strict=True):
            x = -int(distance * self._scale * speed % self._period)
            screen.blit(layer, (x, top))
            screen.blit(layer, (x + self._period, top))

    def _crest(self, ridge: Ridge, random: np.random.Generator) -> Pixels:
        turn = 2 * np.pi * np.arange(self._period) / self._period

        def wave(cycles: int) -> Pixels:
            return np.asarray(np.sin(cycles * turn + random.uniform(0, 7)))

        if ridge.shape == "peaks":
            sizes = ((5, 0.55), (8, 0.3), (3, 0.25), (19, 0.1), (43, 0.03))
            line = sum(size * np.arcsin(0.995 * wave(cycles)) / 1.3 for cycles, size in sizes)
        elif ridge.shape == "mesas":
            rock = wave(4) + 0.6 * wave(7) + 0.08 * wave(31)
            line = 0.55 * np.tanh(14 * (rock - 0.5)) + 0.45 * np.tanh(2.5 * rock) + 0.1 * wave(2)
        elif ridge.shape == "water":
            line = 0.6 * wave(22) + 0.4 * wave(35)
        else:
            line = 0.6 * wave(2) + 0.4 * wave(5) + 0.1 * wave(9)
        return np.asarray((ridge.level - ridge.swing * line) * self._height, dtype=np.float32)

    def _paint_sky(self, place: Place, height: int, random: np.random.Generator) -> pygame.Surface:
        x, y = grid(self._width, height)
        depth = y[0] / self._height
        sun = np.hypot(x - place.sun[0] * self._width, y - place.sun[1] * self._height) / self._scale
        light = np.maximum(0.7 * np.exp(-sun / 210), np.clip((52 - sun) / 3, 0, 1))
        grain = random.random(light.shape, dtype=np.float32)  # Hides banding.
        sky, pixels = pygame.Surface((self._width, height)), np.empty((self._width, height, 3), np.uint8)
        for channel, stops in enumerate(zip(*place.sky, strict=True)):
            shade = np.interp(depth, (0, 0.38, 0.68), stops).astype(np.float32)
            lit = shade + (SUNLIGHT[channel] - shade) * light + grain
            pixels[..., channel] = np.minimum(lit, 255)
        pygame.surfarray.blit_array(sky, pixels)
        for across, down, size in random.random((90 * place.stars, 3)):
            spot = (across * self._width, down * 0.36 * self._height)
            colour = mix(SUNLIGHT, place.sky[1], down)
            pygame.draw.aacircle(sky, colour, spot, max(1.0, (1 + 1.5 * size) * self._scale))
        return sky

    def _paint_cloud(self, colour: Colour, random: np.random.Generator) -> pygame.Surface:
        scale = self._scale * random.uniform(0.6, 1.2)
        x, y = (axis / scale for axis in grid(round(460 * scale), round(150 * scale)))
        inside = 24 - np.hypot(np.maximum(np.abs(x - 230) - 195, 0), y - 120)
        for centre, radius in ((110, 40), (180, 62), (262, 54), (336, 36)):
            size = radius * random.uniform(0.85, 1.15)
            inside = np.maximum(inside, size - np.hypot(x - centre, y - 128 + size * 0.7))
        inside = np.minimum(inside, 144 - y)
        return from_pixels(colour, np.clip(inside / 3, 0, 1) * (0.9 - y / 260))

    def _paint_ridge(
        self, ridge: Ridge, crest: Pixels, floor: int, haze: Colour, random: np.random.Generator
    ) -> tuple[pygame.Surface, int]:
        tallest = max((size for _, _, size in ridge.props), default=0) * 1.2 * self._scale
        top = max(0, int(crest.min() - tallest) - 2)
        _, y = grid(1, max(1, floor - top))
        below = y + top - crest[:, None]
        mist = np.clip((y + top - crest.min()) / (0.3 * self._height), 0, 1)[..., None] * 0.42
        ground = np.array(ridge.colour, np.float32)
        rgb = ground + (np.array(haze, np.float32) - ground) * mist * (ridge.level < 0.9)
        rgb = rgb + 14 * np.exp(-np.abs(below) / (16 * self._scale))[..., None]
        if ridge.snow:
            ragged = 9 * np.sin(np.arange(self._period, dtype=np.float32) * 2 * np.pi * 61 / self._period)
            snow_line = (ridge.level - 0.01) * self._height + ragged * self._scale - 0.25 * (crest - crest.mean())
            rgb += (250 - rgb) * np.clip(snow_line[:, None] - y - top, 0, 0.9)[..., None]
        layer = from_pixels(rgb, below + 0.5)
        if ridge.shape == "water":
            self._add_ripples(layer, ridge, int(crest.max()) - top, random)
        self._add_props(layer, ridge, crest - top, random)
        return layer, top

    def _add_ripples(self, layer: pygame.Surface, ridge: Ridge, surface_y: int, random: np.random.Generator) -> None:
        for across, down, length in random.random((70, 3)):
            y = surface_y + (0.1 + 0.9 * down) * (layer.height - surface_y)
            box = (
                across * (self._period - 100 * self._scale),
                y,
                (25 + 70 * length) * self._scale,
                3 * self._scale,
            )
            pygame.draw.rect(layer, mix(ridge.colour, SUNLIGHT, 0.42), box, border_radius=2)

    def _add_props(self, layer: pygame.Surface, ridge: Ridge, crest: Pixels, random: np.random.Generator) -> None:
        standing = [(prop, size) for prop, count, size in ridge.props for _ in range(count)]
        for slot, (prop, size) in zip(random.permutation(len(standing)), standing, strict=True):
            sketch = Sketch(100, 100, size * self._scale * random.uniform(0.8, 1.15) / 100, ridge.colour)
            prop(sketch, ridge.colour)
            sprite = sketch.finish()
            x = int((slot + random.uniform(0.15, 0.85)) / len(standing) * self._period)
            foot = crest[np.arange(x - sprite.width // 3, x + sprite.width // 3 + 1) % self._period].max()
            for lap in (-self._period, 0, self._period):
                layer.blit(sprite, sprite.get_rect(midbottom=(x + lap, float(foot) + 0.05 * sprite.height)))
