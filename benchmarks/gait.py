"""The KGA paper on SisFall: its Table 3, what KGA adds, and the neural classifier on unseen people."""

import argparse
import json
import warnings
from collections import defaultdict
from dataclasses import astuple
from typing import Any

import numpy as np
from scipy.ndimage import zoom
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from benchmarks.data import ROOT, index, load
from motion.confusion import Confusion
from motion.gait import classifier, kga
from motion.gait.meter import GaitMeter, Smoothing
from motion.resample import Slider, resampled
from motion.samples import Floats

FOLDS, MOST_SPANS, VARIANTS = 7, 5, 4
PAPER_FEATURES = 16
CREDIT = "Trained on SisFall (Sucerquia, López and Vargas-Bonilla). See docs/models.md."


def spans_of(steps: Floats, kalman: kga.Kalman | None, random: np.random.Generator, variant: int) -> list[Floats]:
    if variant:
        pace, vigour = np.exp(random.normal(0, [0.05, 0.07]))
        steps = zoom(steps.mean(axis=0) + vigour * (steps - steps.mean(axis=0)), (pace, 1), order=3, mode="nearest")
    steps = np.pad(steps, [(0, max(0, classifier.SPAN_STEPS - len(steps))), (0, 0)], mode="edge")
    slider = Slider(classifier.SPAN_STEPS, classifier.SPAN_HOP_STEPS)
    spans = slider.feed(np.zeros(len(steps)), Smoothing(kalman).feed(steps, True), True)[1]
    return [classifier.all_features(span) for span in spans[random.permutation(len(spans))[:MOST_SPANS]]]


def table_of(trials: list[Floats], kalman: kga.Kalman | None) -> tuple[Floats, Floats, Floats]:
    """Features of each span, its trial's number, and whether it is a made-up variant."""
    random = np.random.default_rng(0)
    rows = [
        (n, v, f) for n, steps in enumerate(trials) for v in range(VARIANTS) for f in spans_of(steps, kalman, random, v)
    ]
    return np.array([f for _, _, f in rows]), np.array([n for n, _, _ in rows]), np.array([v > 0 for _, v, _ in rows])


def fit(features: Floats, labels: Any) -> tuple[MLPClassifier, Floats, Floats]:  # noqa: ANN401
    centre, scale = features.mean(axis=0), features.std(axis=0) + 1e-6
    _, of_class, counts = np.unique(labels, return_inverse=True, return_counts=True)
    network = MLPClassifier((96,), alpha=1.0, max_iter=40, learning_rate_init=0.002, batch_size=256, random_state=0)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        network.fit((features - centre) / scale, labels, sample_weight=counts.mean() / counts[of_class])
    return network, centre, scale


def by_person(rows: list[dict[str, str]], features: Floats, trial: Any, varied: Any) -> dict[str, Confusion]:  # noqa: ANN401
    person, label = (np.array([row[key] for row in rows])[trial] for key in ("subject", "activity"))
    people, results = sorted(set(person)), defaultdict(Confusion)
    for fold in range(FOLDS):
        out = np.isin(person, people[fold::FOLDS])
        network, centre, scale = fit(features[~out], label[~out])
        tested = out & ~varied
        for n, answer in zip(trial[tested], network.predict((features[tested] - centre) / scale), strict=True):
            for group in ("all", rows[n]["age_group"]):
                results[group][rows[n]["activity"], str(answer)] += 1
    return results


def print_table_3(rows: list[dict[str, str]], kalman: kga.Kalman) -> None:
    print("Table 3, with KGA: peak Sacc and SD of a trial, its mean DAPT and IoP, averaged over trials")
    for code in sorted({row["code"] for row in rows}):
        trials = [
            GaitMeter(kalman).feed(load("activities/sisfall", row["file"])) for row in rows if row["code"] == code
        ]
        tables = [np.array([(f.sacc_g, f.sd_g, f.dapt_g, f.iop_s) for f in trial], dtype=float) for trial in trials]
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            figures = np.nanmean(
                [[*table[:, :2].max(axis=0), *np.nanmean(table[:, 2:], axis=0)] for table in tables], axis=0
            )
        print(code, "Sacc {:.2f} g  SD {:.2f} g  DAPT {:.2f} g  IoP {:.2f} s".format(*figures))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="also rebuild assets/models/gait.json")
    args, everything = parser.parse_args(), index("activities/sisfall")
    rows = [row for row in everything if row["code"] <= "D11"]
    trials = [resampled(load("activities/sisfall", row["file"])) for row in rows]
    tuned = kga.tune(np.vstack([Smoothing(None).feed(steps[:250], True) for steps in trials[::12]]), seed=0)
    print(f"KGA chose {tuned}")
    print_table_3(everything, tuned)
    outcomes = []
    for name, kalman in (("no Kalman filter", None), ("plain Kalman", kga.Kalman()), ("KGA", tuned)):
        features, trial, varied = table_of(trials, kalman)
        for which, width in (("the four features", PAPER_FEATURES), ("all features", None)):
            results = by_person(rows, features[:, :width], trial, varied)
            print(
                f"{name}, {which}: "
                + ", ".join(f"{group} {c.balanced_accuracy:.1%}" for group, c in sorted(results.items())),
                flush=True,
            )
        outcomes.append((results["all"], kalman, features, trial))
    # A filter has to earn its place by more than the folds' noise.
    confusion, kalman, features, trial = max(outcomes, key=lambda o: o[0].balanced_accuracy - 0.01 * bool(o[1]))
    print(f"Kept: {kalman or 'no Kalman filter'}\n{confusion.table()}")
    if args.write:
        network, centre, scale = fit(features, np.array([row["activity"] for row in rows])[trial])
        layers = [
            [w.round(4).tolist(), b.round(4).tolist()] for w, b in zip(network.coefs_, network.intercepts_, strict=True)
        ]
        model = {
            "format": 1,
            "credit": CREDIT,
            "classes": network.classes_.tolist(),
            "kalman": kalman and astuple(kalman),
        }
        model |= {
            "kga": astuple(tuned),
            "centre": centre.round(5).tolist(),
            "scale": scale.round(6).tolist(),
            "layers": layers,
        }
        (ROOT / "assets/models/gait.json").write_text(json.dumps(model, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
