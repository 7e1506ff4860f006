from datetime import date

from care.exercise.kiosk import Kiosk, KioskScene, Scores
from motion.strokes import Direction

TODAY = date(2026, 3, 1)


def play(kiosk, seconds, *, lifting=True, connected=True):
    for second in range(seconds):
        if lifting:
            kiosk.stroke(Direction.DOWN if second % 2 else Direction.UP)
        kiosk.advance(1.0, TODAY, connected=connected)


def test_a_lift_starts_a_minute_and_the_score_lasts_for_the_day():
    kiosk = Kiosk(Scores(TODAY, [40, 3]))
    play(kiosk, 62)
    assert (kiosk.scene, kiosk.scores.best) == (KioskScene.RESULT, [40, 30, 3])
    play(kiosk, 20, lifting=False)
    assert kiosk.scene is KioskScene.ATTRACT
    kiosk.advance(1.0, date(2026, 3, 2), connected=True)
    assert kiosk.scores.best == []


def test_it_resets_when_left_and_its_clock_waits_for_the_sensor():
    kiosk = Kiosk(Scores(TODAY))
    play(kiosk, 10)
    play(kiosk, 5, lifting=False, connected=False)
    assert (kiosk.scene, kiosk.age_s) == (KioskScene.ROUND, 10)
    play(kiosk, 15, lifting=False)
    assert (kiosk.scene, kiosk.scores.best) == (KioskScene.ATTRACT, [])
