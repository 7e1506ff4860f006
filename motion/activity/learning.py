"""Trains a module's trees, and scores predictions."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from motion.activity.features import WINDOW_STEPS, posture_features, turn_free_features
from motion.activity.modules import Model
from motion.activity.trees import DEPTH, Forest
from motion.resample import Slider
from motion.samples import Floats

ROUNDS = 150
MOST_WINDOWS = 24  # From one recording and one variant: more of the same person teaches little.
VARIANTS = 4


@dataclass(frozen=True, eq=False)
class Examples:
    """The windows of one recording. An empty label means that it is not known."""

    features: Floats
    postures: Floats
    intensity: str
    activity: str
    kind: str


def examples_from(
    steps: Floats, upright: Floats | None, intensity: str, activity: str, kind: str, seed: int
) -> Examples | None:
    """With variants that are slower or quicker, gentler or harder, and worn a little askew."""
    from scipy.spatial.transform import Rotation

    random, windows = np.random.default_rng(seed), []
    for variant in range(VARIANTS):
        pace, vigour = np.exp(random.normal(0, [0.08, 0.14])) if variant else (1.0, 1.0)
        paced = _stretched(steps, pace)
        cut = Slider(WINDOW_STEPS, WINDOW_STEPS // 2).feed(np.zeros(len(paced)), paced, True)[1]
        cut = cut[random.permutation(len(cut))[:MOST_WINDOWS]]
        mean = cut.mean(axis=1, keepdims=True)
        askew = Rotation.from_rotvec(random.normal(0, 0.15 * bool(variant), 3)).as_matrix()
        noise = random.normal(0, random.uniform(0, 0.05) * bool(variant), cut.shape)
        windows.append((mean + (cut - mean) * vigour) @ askew + noise)
    if not len(joined := np.concatenate(windows)):
        return None
    postures = posture_features(joined, upright)
    return Examples(
        turn_free_features(joined).astype(np.float32), postures.astype(np.float32), intensity, activity, kind
    )


def _stretched(steps: Floats, pace: float) -> Floats:
    """By splines: straight lines between steps would dull the variants."""
    from scipy.ndimage import zoom

    return steps if pace == 1 or len(steps) < 4 else zoom(steps, (1 / pace, 1), order=3, mode="nearest")


def train(module: str, examples: list[Examples]) -> Model:
    intensity = [(e.features, e.intensity, e.kind) for e in examples if e.intensity]
    activity = [(np.hstack([e.features, e.postures]), e.activity, e.kind) for e in examples if e.activity]
    return Model(module, _grow(intensity), _grow(activity))


def _grow(recordings: list[tuple[Any, str, str]]) -> Forest:
    import lightgbm

    classes = sorted({label for _, label, _ in recordings})
    sizes = [len(rows) for rows, _, _ in recordings]
    labels = np.repeat([classes.index(label) for _, label, _ in recordings], sizes)
    # Every class weighs the same. Within one, a rare kind of recording weighs more than its share.
    of_kind = Counter(np.repeat([f"{label} {kind}" for _, label, kind in recordings], sizes).tolist())
    weights = np.repeat([of_kind[f"{label} {kind}"] ** -0.5 for _, label, kind in recordings], sizes)
    weights *= len(labels) / len(classes) / np.bincount(labels, weights)[labels]
    settings = {"objective": "multiclass", "num_class": len(classes), "max_depth": DEPTH, "learning_rate": 0.12}
    settings |= {
        "feature_fraction": 0.25,
        "extra_trees": True,
        "lambda_l2": 10.0,
        "min_data_in_leaf": 20,
        "max_bin": 63,
    }
    settings |= {"seed": 0, "deterministic": True, "force_col_wise": True, "verbose": -1}
    data = lightgbm.Dataset(np.vstack([rows for rows, _, _ in recordings]), labels, weight=weights)
    trees = [tree["tree_structure"] for tree in lightgbm.train(settings, data, ROUNDS).dump_model()["tree_info"]]
    splits = 2**DEPTH - 1
    forest = Forest(
        tuple(classes),
        np.zeros((len(trees), splits), np.int16),
        np.zeros((len(trees), splits), np.float32),
        np.zeros((len(trees), splits + 1), np.float32),
    )

    def fill(tree: int, place: int, node: dict[str, Any]) -> None:
        if place >= splits:
            forest.leaves[tree, place - splits] = node["leaf_value"]
            return
        forest.features[tree, place] = node.get("split_feature", 0)
        forest.thresholds[tree, place] = min(node.get("threshold", 0.0), 1e38)
        fill(tree, 2 * place + 1, node.get("left_child", node))
        fill(tree, 2 * place + 2, node.get("right_child", node))

    for number, root in enumerate(trees):
        fill(number, 0, root)
    return forest
