"""Tells from a column's title what it holds, and in which unit."""

import re
import unicodedata
from dataclasses import dataclass

from devices.files.options import ACCEL_UNITS_MS2, GYRO_UNITS_RADS, TIME_UNITS_S

# Each unit as people spell it, at the end of a title.
UNITS = {
    "m/s2": r"m ?(/|per)? ?s(ec)? ?(\^|\*\*)? ?-? ?2|m/s/s|mps2|mss|m/s\W",
    "mg": r"mg|milli ?-?g",
    "g": r"g|g-force",
    "rad/s": r"rad ?/? ?s(ec)?(\^?-1)?",
    "deg/s": r"(deg(rees)?|\W) ?/ ?s(ec)?|deg s|dps",
    "ms": r"ms|msec|millis(econds)?",
    "us": r"[uμ]s|micros(econds)?",
    "ns": r"ns|nanos(econds)?",
    "s": r"s|secs?|seconds",
}
# Checked in this order. "free" is acceleration without gravity, "ignored" looks like a sensor but is none.
SENSORS = {
    "ignored": r"gravity|grav|bias|angle|position|pos|dv|dq|velocity(?! angular)",
    "free": r"(free|linear|lin|user|dynamic) ?acc\w*|acc\w* (free|linear|without g)",
    "g": r"g|w|gyr\w*|angular( velocity| rate)?|rotation ?rate|omega|as",
    "m": r"m|h|mag\w*( field)?|compass",
    "e": r"euler",
    "q": r"quat\w*|q",
    "a": r"a|acc\w*|total ?acc\w*|g ?force|gf",
}
TIME = (
    r"t|ts|.*\btime ?(stamp)?\b.*|.*\b(elapsed|epoch)\b.*|date ?time|sample ?time ?fine|sec(ond)?s?|millis|micros|zeit"
)


@dataclass(frozen=True)
class Column:
    """`kind` is "t", "date", "simulated", "device", or a key of SENSORS; None for a bare axis such as x."""

    kind: str | None
    axis: str = ""
    unit: str | None = None
    unknown_unit: str = ""


def understand(title: str) -> Column | None:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", title)).lower().replace("−", "-")
    words, unit, unknown_unit = _split_unit(words.replace("_", " ").strip(" \t\"'#%"))
    words = " ".join(re.sub(r"[\W\d]+|axis|\braw\b", " ", words).split())
    if words in ("date", "simulated", "device name"):
        return Column(words.split()[0])
    if re.fullmatch(TIME, words) and not re.search(r"chip|zone|delta", words):
        hinted = next((name for name in TIME_UNITS_S if re.search(rf"\b({UNITS[name]})\b", words)), None)
        return Column("t", unit=unit if unit in TIME_UNITS_S else hinted, unknown_unit=unknown_unit)
    found = re.fullmatch(r"(?P<sensor>.*?) ?(?P<axis>[wxyz])|(?P<first>[wxyz]) ?(?P<rest>.+)", words)
    if not found:
        return None
    sensor, axis = found["sensor"] or found["rest"] or "", found["axis"] or found["first"]
    if not sensor:
        return Column(
            "g" if unit in GYRO_UNITS_RADS else "a" if unit in ACCEL_UNITS_MS2 else None, axis, unit, unknown_unit
        )
    matches = [kind for kind, pattern in SENSORS.items() if re.fullmatch(pattern, sensor)]
    # With other words around it, as in "wrist acceleration", a single letter no longer counts.
    long_words = " ".join(word for word in sensor.split() if len(word) > 2)
    matches += [kind for kind, pattern in SENSORS.items() if re.search(rf"\b({pattern})\b", long_words)]
    return Column(matches[0], axis, unit, unknown_unit) if matches and matches[0] != "ignored" else None


def _split_unit(title: str) -> tuple[str, str | None, str]:
    bracketed = re.fullmatch(r"(.*?)[(\[](.*)[)\]]", title)
    for unit, pattern in UNITS.items():
        if bracketed and re.fullmatch(pattern, bracketed[2].strip()):
            return bracketed[1], unit, ""
        # In "x g" the g is a unit, and in "g x" a gyroscope.
        if trailing := re.fullmatch(rf"(.+?)(?: in)?[ /,]+(?:{pattern})", title):
            return trailing[1], unit, ""
    return (bracketed[1], None, bracketed[2].strip()) if bracketed else (title, None, "")
