"""Intensity and activity on people left out, for each module, and the heart-rate model."""

import argparse
import gzip
import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from sklearn.linear_model import LogisticRegression

from benchmarks.data import DATA, ROOT, index, load
from care.models import save_model
from devices.files.options import ReadOptions
from monitor import own_data
from motion.confusion import Confusion
from motion.gait.meter import GaitMeter, cadence
from motion.pulse import reserve_share

SETS = {
    "dsads": "Altun, Barshan and Tunçel",
    "selfback": "Sani, Massie, Wiratunga and Cooper",
    "sisfall": "Sucerquia, López and Vargas-Bonilla",
    "umafall": "Universidad de Málaga",
}
SETUPS = [("chest",), ("waist",), ("wrist",), ("leg",), ("chest", "wrist", "leg")]
# The set gives no ages, and no rest: these stand in for a young adult's maximum and for the resting pulse.
HIGHEST_BPM, REST_QUANTILE = 190.0, 0.01


def pulse_model() -> dict[str, list[float]]:
    """Intensity by calorimetry (under 3 MET, 3 to 6, over 6) against the share of the heart-rate reserve."""
    people: dict[str, list[np.ndarray]] = {}
    for row in index("activities/jsi_1hz"):
        with gzip.open(DATA / "activities/jsi_1hz" / row["file"]) as file:
            people.setdefault(row["subject"], []).append(np.genfromtxt(file, delimiter=",", skip_header=1)[:, 1:])
    tables = [(table := np.vstack(parts))[np.isfinite(table).all(axis=1)] for parts in people.values()]
    shares = [
        np.array([[reserve_share(bpm, rest, HIGHEST_BPM)] for bpm in t[:, 0]])
        for t in tables
        if (rest := np.quantile(t[:, 0], REST_QUANTILE))
    ]
    labels = [np.array(own_data.INTENSITIES)[np.digitize(table[:, 1], [3, 6])] for table in tables]

    def fitted(without: int | None) -> LogisticRegression:
        kept = [n for n in range(len(tables)) if n != without]
        return LogisticRegression(class_weight="balanced").fit(
            np.vstack([shares[n] for n in kept]), np.concatenate([labels[n] for n in kept])
        )

    confusion = Confusion(
        pair for n in range(len(tables)) for pair in zip(labels[n], fitted(n).predict(shares[n]), strict=True)
    )
    print(f"heart rate alone, jsi_1hz, intensity: {confusion.balanced_accuracy:.1%}")
    model = fitted(None)
    return {
        str(name): [round(a, 3), round(b, 3)]
        for name, a, b in zip(model.classes_, model.intercept_, model.coef_[:, 0], strict=True)
    }


def model_labelled() -> Iterator[own_data.Labelled]:
    """SisFall's stairs and slow walks have no intensity of their own, and are its only ones from older adults.

    Each stairs trial goes up and then down. A slow walk of over 95 steps a minute is taken as moderate.
    """
    for row in (row for row in index("activities/sisfall") if row["code"] in ("D01", "D05")):
        samples = load("activities/sisfall", row["file"])
        features = GaitMeter().feed(samples)
        parts = (
            {"walk": ("moderate", "", 0.0, 1.0)} if np.median([cadence(f.iop_s) or 0 for f in features]) > 95 else {}
        )
        if row["code"] == "D05":
            parts = {"up": ("vigorous", "other", 0.03, 0.45), "down": ("moderate", "other", 0.6, 1.0)}
        moving_s = [f.t_s for f in features if f.sd_g > 0.07] or [0.0]
        for name, (intensity, activity, *shares) in parts.items():
            part = samples[
                slice(*samples.t_s.searchsorted(np.interp(shares, [0, 1], [moving_s[0] - 1, moving_s[-1] - 2])))
            ]
            labels = (row["trial"] + name, "waist", intensity, activity, f"sisfall {name}")
            person = f"sisfall/{row['subject'].casefold()}"
            if len(part):
                yield own_data.Labelled(
                    Path(row["file"] + name), "sisfall, model-labelled", person, *labels, part, np.array([0, -1.0, 0])
                )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="rebuild the models in assets/models instead of scoring")
    parser.add_argument("--folds", type=int, help="leave people out in this many groups, not one at a time")
    args, modules, by_pulse = parser.parse_args(), {"trunk", "wrist", "leg"}, pulse_model()
    indexes = [DATA / "activities" / name / "index.csv" for name in SETS]
    recordings = [r for path in indexes for r in own_data.read_index(path, modules, ReadOptions(), lambda _: None)]
    recordings += model_labelled()
    if not args.write:
        for (setup, data_set, task), confusion in own_data.evaluate(recordings, SETUPS, args.folds).items():
            print(f"{setup}, {data_set}, {task}: {confusion.balanced_accuracy:.1%}")
        return
    pulse = {"format": 1, "credit": "Fitted on data of JSI's Chiron project. See docs/models.md.", "classes": by_pulse}
    (ROOT / "assets/models/pulse.json").write_text(json.dumps(pulse) + "\n")
    for module in sorted(modules):
        used = sorted({r.person.split("/")[0] for r in recordings if own_data.PLACEMENTS[r.placement][0] == module})
        credit = "; ".join(f"{name} ({SETS[name]})" for name in used)
        save_model(own_data.train(module, recordings), ROOT / f"assets/models/{module}.npz", credit)


if __name__ == "__main__":
    main()
