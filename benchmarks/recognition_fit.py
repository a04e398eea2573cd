"""Fit the recogniser's settings, on the odd-numbered people of all the data sets together.

    python -m benchmarks.recognition_fit

It prints what belongs in recognition/settings.py, and takes a few minutes. The measures' weights
depend on the distance's. So if those have changed, put them in and run it again.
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
from primitive_perception.recognition.settings import DistanceSettings, Measures

# What a point of each figure is worth, by the kind of task.
F1 = {
    "27 classes": 1.5,
    "strikes, 1": 1.0,
    "strikes, 3": 1.0,
    "strikes, no background": 1.2,
    "strikes, all": 1.5,
    "strikes, changed": 0.8,
    "strikes and kicks": 0.9,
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
FIRE = {"early": 0.55, "end": 1.4}  # what an untaught clip's event costs, beside a taught one's
A_MINUTE = {"chores": 0.08, "everyday": 0.2}
LATENESS = 0.2  # the cost of the share of a movement seen, when deciding early
MOST_SEEN = {
    "strikes, 1": 0.54,
    "strikes, 3": 0.56,
    "strikes, no background": 0.56,
    "strikes, all": 0.53,
}
# The highest weights of measures that speak against a movement. Everyday movement that looks like a
# strike is slow, but these data hold too little of it for the fit to find that out.
HIGHEST = {"distance": 0, "rival_evidence": 0, "small": 0, "fast": 0, "slow": -2.0}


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


def fit_rule(candidates: Candidates, rounds: int = 250) -> Array:
    """(measures, 3) weights, as the table in settings.py has them."""
    replays = {"early": Replay(candidates, early=True), "end": Replay(candidates, early=False)}
    deciding = [_evolve(replay, _worth(way, replay), rounds) for way, replay in replays.items()]
    outcomes = [
        r.play(r.measures @ np.float32(w)) for r, w in zip(replays.values(), deciding, strict=True)
    ]
    played = list(zip(replays.values(), outcomes, strict=True))
    measures = np.concatenate([replay.measures[outcome.events] for replay, outcome in played])
    hit, kind = np.concatenate([(outcome.hit, outcome.kind) for outcome in outcomes], axis=1)
    # These tasks play every take of the taught classes, where a user's would be one among many.
    thinned = np.array([name in FOUND for name in candidates.kinds])[kind]
    confidence = _logistic(measures, hit, kind, np.where(thinned, np.where(hit, 0.6, 2.4), 1))
    for way, (replay, outcome) in zip(replays, played, strict=True):
        _print_outcome(way, replay, outcome, confidence)
    table = np.column_stack([*deciding, confidence]).round(2)
    print("\n_WEIGHTS = {")
    for name, row in zip(Measures._fields, table.tolist(), strict=True):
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
    measures, random, tries = replay.measures, np.random.default_rng(0), 48
    weights = _logistic(measures[::5], replay.right[::5], replay.kind[::5])
    near = measures[np.abs(measures @ weights) < 1.5, :-1]
    values, vectors = np.linalg.eigh(np.cov(near.T))
    steps = np.eye(len(weights))  # so that each step changes the scores about as much
    steps[:-1, :-1] = vectors / np.sqrt(values + 0.05 * values.mean()) @ vectors.T
    steps[-1, :-1] = -near.mean(axis=0) @ steps[:-1, :-1]
    shares = np.log(tries / 3 + 0.5) - np.log(np.arange(1, tries // 3 + 1))
    highest = [HIGHEST.get(name, np.inf) for name in Measures._fields]
    across, kept = np.ascontiguousarray(measures.T), []
    for done in range(rounds):
        noise = random.normal(0, 0.22 * 0.4 ** (done / rounds), (tries // 2, len(weights)))
        tried = weights + np.r_[noise, -noise] @ steps.T
        tried = np.minimum(tried, highest)
        worths = [worth(replay.play(scores)) for scores in tried.astype(np.float32) @ across]
        weights = shares @ tried[np.argsort(worths)[::-1][: len(shares)]]
        weights *= 2.7 / np.ptp(np.quantile(measures[::20] @ weights, (0.25, 0.75)))
        kept.append(weights)
    return np.mean(kept[-rounds // 5 :], axis=0)


def _logistic(measures: Array, right: Array, kind: Array, counts: Array | float = 1) -> Array:
    """Weights that give the log odds of being right. A large task counts less than its size."""
    weights = counts / np.sqrt(np.bincount(kind)[kind] + 50)
    model = LogisticRegression(C=2.0, solver="newton-cholesky")
    model.fit(measures[:, :-1].astype(float), right, weights / weights.mean())
    return np.append(model.coef_, model.intercept_)


def _print_outcome(way: str, replay: Replay, outcome: Outcome, confidence: Array) -> None:
    excess = 1 / (1 + np.exp(-replay.measures[outcome.events] @ confidence)) - outcome.hit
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
