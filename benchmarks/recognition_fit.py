"""Fit the recogniser's settings, on the odd-numbered people of all the data sets together.

    python -m benchmarks.recognition_fit

It prints what belongs in recognition/settings.py. The cues' weights depend on the distance's, so if
those have changed, put them in and run it again. It takes a few minutes.
"""

import itertools
from collections.abc import Callable

import numpy as np
from sklearn.linear_model import LogisticRegression
from threadpoolctl import threadpool_limits

from benchmarks import recognition_protocols as sets
from benchmarks.recognition_replay import Candidates, Outcome, Replay, find_candidates
from benchmarks.recognition_tasks import tasks
from benchmarks.report import print_table
from primitive_core.arrays import Array
from primitive_core.vocabulary import builtin_library
from primitive_perception.recognition.clips import moving_part
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.outlines import Metric, Outlines
from primitive_perception.recognition.settings import Cues, DistanceSettings

# What a point of each figure is worth, by the kind of task.
F1 = {
    "27 classes": 1.5,
    "strikes, 1": 1.0,
    "strikes, 3": 0.8,
    "strikes, no background": 0.8,
    "strikes, all": 0.8,
    "strikes, changed": 0.8,
    "strikes and kicks": 0.6,
    "gestures, 3": 1.0,
    "gestures, all": 1.0,
    "gestures, own": 1.0,
    "built-in": 0.5,
}
FOUND = {
    "untaught utd_mhad": 1.2,
    "untaught kard": 0.6,
    "untaught, one": 0.3,
    "untaught, corrected": 0.15,
}
FIRE = {"early": 0.5, "end": 1.0}  # what an untaught clip's event costs, beside a taught one's
A_MINUTE = {"chores": 0.08, "everyday": 0.1}
LATENESS = 0.4  # the cost of the share of a movement seen, when deciding early
MOST_SEEN = {"strikes, 3": 0.56, "strikes, no background": 0.56, "strikes, all": 0.53}


def fit() -> None:
    with threadpool_limits(1):
        print(fit_distance())
        fit_rule(find_candidates(tasks()))


def fit_distance() -> DistanceSettings:
    """The weights at which a stranger's clip is nearest to the examples of its own class."""
    limbs, grid = Limbs(builtin_library()), ((0.3, 0.6, 1.0), (0.3, 0.6, 1.0), (0.1, 0.25, 0.5))
    importance = 1.0 * ~np.isin(limbs.parts, ["neck", "left_hand", "right_hand"])
    metric, losses = Metric(limbs, importance, 16), np.zeros([len(values) for values in grid])
    for data in ("utd_mhad", "kard", "precog", "msrc12"):
        clips = [
            (sets.person(each), label.name, moving_part(each.motion.between(*label[:2]), limbs))
            for each in sets.odd(data)
            if not each.is_clip or sets.take(each) == 1
            for label in (each.labels[3:4] if data == "msrc12" else each.labels)
        ]
        people, names, paths = map(np.array, zip(*clips, strict=True))
        paths = metric.vectors(limbs.vectors(paths))
        outlines = Outlines.join([metric.outlines(path, (0, len(path) - 1)) for path in paths])
        weights = np.outer(metric.weights, np.ones(len(paths), np.float32))
        queries, every = [outlines.take([n]) for n in range(len(paths))], np.arange(len(paths))
        strangers, alike = people[:, None] != people, names[:, None] == names
        for i, direction in enumerate(grid[0]):
            tried = Metric(limbs, importance, 16, DistanceSettings(direction))
            warped = np.array([tried.warped(query, outlines, weights, every) for query in queries])
            for (j, travel), (k, posture) in itertools.product(*map(enumerate, grid[1:])):
                tried = Metric(limbs, importance, 16, DistanceSettings(direction, travel, posture))
                distances = warped + [tried.coarse(query, outlines, weights) for query in queries]
                losses[i, j, k] += _misranked(distances, strangers & alike, strangers & ~alike)
    best = np.unravel_index(losses.argmin(), losses.shape)
    return DistanceSettings(*(values[index] for values, index in zip(grid, best, strict=True)))


def _misranked(distances: Array, own: Array, others: Array) -> float:
    """The mean over own examples of the root of the share of other classes' that are nearer."""
    rows = zip(distances, own, others, strict=True)
    shares = [(row[far][:, None] < row[near]).mean(axis=0) for row, near, far in rows]
    return float(np.sqrt(np.concatenate(shares)).mean())


def fit_rule(candidates: Candidates, rounds: int = 100) -> Array:
    """(cues, 4) weights, as the table in settings.py has them."""
    replays = {"early": Replay(candidates, early=True), "end": Replay(candidates, early=False)}
    deciding = [_evolve(replay, _worth(way, replay), rounds) for way, replay in replays.items()]
    confidence = []
    for (way, replay), weights in zip(replays.items(), deciding, strict=True):
        outcome = replay.play(replay.cues @ weights.astype(np.float32))
        confidence.append(_logistic(replay.cues[outcome.events], outcome.hit, outcome.kind))
        _print_outcome(way, replay, outcome, confidence[-1])
    table = np.column_stack([*deciding, *confidence]).round(2)
    print("\n_WEIGHTS = {")
    for name, row in zip(Cues._fields, table.tolist(), strict=True):
        print(f'    "{name}": {tuple(row)},')
    print("}")
    return table


def _worth(way: str, replay: Replay) -> Callable[[Outcome], float]:
    f1, found, rate = (np.array([w.get(k, 0) for k in replay.kinds]) for w in (F1, FOUND, A_MINUTE))

    def worth(outcome: Outcome) -> float:
        total = f1 @ outcome.f1 + found @ (outcome.found - FIRE[way] * outcome.fire)
        total -= rate @ outcome.per_minute
        if way == "early" and outcome.hit.any():
            total -= LATENESS * outcome.seen[outcome.hit].mean()
            for kind, most in MOST_SEEN.items():
                seen = np.sort(
                    outcome.seen[outcome.hit & (outcome.kind == replay.kinds.index(kind))]
                )
                middle = seen[len(seen) // 4 : len(seen) - len(seen) // 4]
                total -= 3 * max(middle.sum() / max(len(middle), 1) - most, 0)
        return float(total)

    return worth


def _evolve(replay: Replay, worth: Callable[[Outcome], float], rounds: int) -> Array:
    """An evolution strategy, from a logistic regression. Wide steps smooth the fit."""
    cues, random, tries = replay.cues, np.random.default_rng(0), 48
    weights = _logistic(cues[::5], replay.right[::5], replay.kind[::5])
    near = cues[np.abs(cues @ weights) < 1.5, :-1]
    values, vectors = np.linalg.eigh(np.cov(near.T))
    steps = np.eye(len(weights))  # so that each step changes the scores about as much
    steps[:-1, :-1] = vectors / np.sqrt(values + 0.05 * values.mean()) @ vectors.T
    steps[-1, :-1] = -near.mean(axis=0) @ steps[:-1, :-1]
    shares = np.log(tries / 3 + 0.5) - np.log(np.arange(1, tries // 3 + 1))
    across, kept = np.ascontiguousarray(cues.T), []
    for done in range(rounds):
        noise = random.normal(0, 0.22 if done < 0.6 * rounds else 0.14, (tries // 2, len(weights)))
        tried = weights + np.r_[noise, -noise] @ steps.T
        worths = [worth(replay.play(scores)) for scores in tried.astype(np.float32) @ across]
        weights = shares @ tried[np.argsort(worths)[::-1][: len(shares)]]
        weights *= 2 / (cues[::20] @ weights).std()
        kept.append(weights)
    return np.mean(kept[-rounds // 4 :], axis=0)


def _logistic(cues: Array, right: Array, kind: Array) -> Array:
    """Weights that give the log odds of being right. A large task counts less than its size."""
    weights = 1 / np.sqrt(np.bincount(kind)[kind] + 50)
    model = LogisticRegression(C=2.0, solver="newton-cholesky")
    model.fit(cues[:, :-1].astype(float), right, weights / weights.mean())
    return np.append(model.coef_, model.intercept_)


def _print_outcome(way: str, replay: Replay, outcome: Outcome, confidence: Array) -> None:
    excess = 1 / (1 + np.exp(-replay.cues[outcome.events] @ confidence)) - outcome.hit
    rows = []
    for index, kind in enumerate(replay.kinds):
        own, figures = outcome.kind == index, [values[index] for values in outcome[4:]]
        seen = np.median(outcome.seen[own & outcome.hit]) if (own & outcome.hit).any() else np.nan
        rows.append(
            [kind, *(f"{x:.2f}" for x in (*figures, seen, excess[own].sum() / max(own.sum(), 1)))]
        )
    header = ["Task", "F1", "Found", "Fire", "Events a minute", "Seen", "Overconfidence"]
    print_table(f"Deciding {way}, on the people fitted", header, rows)


if __name__ == "__main__":
    fit()
