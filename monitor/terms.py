"""The monitor's words for what the station and the records store as keys."""

from care.records.history import SessionSummary

TERMS = {
    "curl": "Arm curl",
    "lateral_raise": "Side raise",
    "front_raise": "Front raise",
    "press": "Press up",
    "out_on_lift": "Out on the lift",
    "in_on_lift": "In on the lift",
    # Alerts, and reasons for stopping.
    "oxygen_very_low": "SpO2 very low",
    "oxygen_low": "SpO2 below the limit",
    "pulse_high": "Pulse above the limit",
    "pulse_low": "Pulse below the limit",
    "breathless": "Breathlessness at the limit",
    "short_of_breath": "Breathless",
    "dizzy": "Dizzy or sick",
    "unwell": "Feels unwell",
    "sensor_lost": "Dumbbell sensor lost",
    "oximeter_lost": "Oximeter lost",
    "limit": "Ended at a limit",
    "therapist": "Stopped by the therapist",
    # Scenes.
    "check": "Being asked how they are",
    "rating": "Rating breathlessness",
    "rating_again": "Rating breathlessness again",
    "pick_up": "Picking up the dumbbell",
    "practice": "Practising",
    "ready": "Getting ready",
    "set": "Lifting",
    "rest": "Resting",
    "next_set": "Asked to start the next set",
    "why_stop": "Has pressed Stop",
    "danger": "Paused at a limit",
    "paused": "Paused by the therapist",
    "resume": "Asked to carry on",
    "idle": "Has stopped lifting",
    # Activities.
    "sit_stand": "Sit or stand",
}


def term(key: str) -> str:
    return TERMS.get(key) or key.replace("_", " ").capitalize()


def figure(value: float | None, pattern: str = ".0f", scale: float = 1.0) -> str:
    return "–" if value is None else format(value * scale, pattern)


def ending(session: SessionSummary) -> str:
    reason = f": {term(session.reason)}" if session.reason else ""
    return term(session.outcome) + reason + " (simulated)" * session.simulated


SESSION_COLUMNS = (
    "Started",
    "Repetitions",
    "Range, cm",
    "Tempo, s",
    "Breathless",
    "Lowest SpO2",
    "Top pulse",
    "How it ended",
)


def session_cells(session: SessionSummary) -> list[str]:
    return [
        f"{session.started:%Y-%m-%d %H:%M}",
        f"{session.reps} of {session.prescribed}",
        figure(session.range_m, scale=100),
        figure(session.tempo_s, ".1f"),
        figure(session.breathlessness, "g"),
        figure(session.lowest_spo2_percent),
        figure(session.highest_pulse_bpm),
        ending(session),
    ]


def trends(sessions: list[SessionSummary]) -> dict[str, list[float | None]]:
    """Volume is weight times repetitions where every session has a weight, and otherwise repetitions."""
    weighed = bool(sessions) and all(session.volume_kg for session in sessions if session.reps)
    return {
        "Volume, kg lifted" if weighed else "Volume, repetitions": [
            s.volume_kg if weighed else s.reps for s in sessions
        ],
        "Range, cm": [s.range_m and 100 * s.range_m for s in sessions],
        "Tempo, s a repetition": [s.tempo_s for s in sessions],
        "Breathlessness, highest": [s.breathlessness for s in sessions],
        "Lowest SpO2, %": [s.lowest_spo2_percent for s in sessions],
    }
