"""An answer that would end the session or raise an alert is shown back first, so that a slip can be undone."""

from dataclasses import dataclass

import pygame

from care.exercise.scenes import RATINGS, Scene
from game.buttons import Button, in_rows
from game.scenes.session_cards import CARD, MIDDLE
from game.stage import MIST, SOFT_INK, TEAL, Stage
from game.words import say

CHANGE, CONFIRM = "change", "confirm"
SHOWN_S, LONGEST_S = 6.0, 20.0


def in_words(option: str) -> str:
    return option.replace("0.5", "½") if option in RATINGS else say(f"option_{option}")


@dataclass
class Echo:
    scene: Scene
    option: str
    age_s: float = 0.0
    _left_s: float = SHOWN_S

    def stands(self, step_s: float, *, choosing: bool) -> bool:
        """The clock waits for somebody who is reaching for Change, but an alert is not put off for long."""
        self.age_s += step_s
        self._left_s -= 0.0 if choosing else step_s
        return self._left_s <= 0 or self.age_s > LONGEST_S

    def buttons(self) -> list[Button]:
        return in_rows({CHANGE: say(CHANGE), CONFIRM: say(CONFIRM)}, 740, width=480, height=130, middle=MIDDLE)

    def draw(self, stage: Stage) -> None:
        stage.card(CARD)
        stage.text(say("echo"), (MIDDLE, 268), 64)
        is_rating = self.option in RATINGS
        stage.text(in_words(self.option), (MIDDLE, 450), 220 if is_rating else 130, TEAL, within=CARD[2] - 120)
        if is_rating:
            stage.text(say("echo_scale"), (MIDDLE, 600), 46, SOFT_INK, bold=False, within=CARD[2] - 120)
        stage.card((MIDDLE - 492, 672, 984, 22), MIST, 11, shadow=False)
        pygame.draw.rect(stage.screen, TEAL, stage.rect((MIDDLE - 486, 677, 972 * (1 - self._left_s / SHOWN_S), 12)))
