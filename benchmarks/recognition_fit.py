"""Fit the recogniser's settings, on the odd-numbered people of all the data sets together.

    python -m benchmarks.recognition_fit

It prints what belongs in recognition/settings.py, and takes a few minutes. The measures' weights
depend on the distance's. So if those have changed, put them in and run it again.

The score's weights maximise the expected worth of the events. To make that smooth, a candidate
becomes an event at random, with its score as the log odds. Deciding early, each has its chance in
turn. Deciding at the end, those of one movement compete at once, with each other and with none.
"""

import math
from collections import Counter

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit
from sklearn.linear_model import LogisticRegression
from threadpoolctl import threadpool_limits

from benchmarks.recognition_fit_distance import fit_distance
from benchmarks.recognition_replay import Candidates, Outcome, Replay, find_candidates
from benchmarks.recognition_tasks import tasks
from benchmarks.report import print_table
from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_perception.recognition.settings import Measures

# What a point of each figure is worth, by the kind of task.
F1 = {
    "27 classes": 3.0,
    "strikes, 1": 1.0,
    "strikes, 3": 1.0,
    "strikes, no background": 1.0,
    "strikes, all": 1.0,
    "strikes, changed": 0.8,
    "strikes and kicks": 0.7,
    "gestures, 3": 2.0,
    "gestures, all": 2.0,
    "gestures, own": 3.0,
    "another sensor": 2.0,
    "video": 1.0,
    "video and Kinect": 1.0,
    "built-in": 0.5,
    "shared beginnings": 1.0,
}
FOUND = {
    "untaught utd_mhad": 1.4,
    "untaught kard": 0.8,
    "untaught, one": 0.3,
    "untaught, one teacher": 0.4,
    "untaught, corrected": 0.15,
}
FIRE = {True: 0.55, False: 2.3}  # the cost of an untaught clip's event: early, and at the end
A_MINUTE = {"chores": 0.08, "everyday": 0.3}
MARGIN = 8.0  # of score, by which everyday movement should fall short: the sets hold little of it
LATENESS = {"strikes": 1.0, "gestures": 0.1}  # of a hit's worth, for each share seen beyond 0.4
OTHER_LATENESS = 0.3
AT_END = 0.7  # what deciding at the end is worth, beside deciding early
RIDGE = 6e-4
BALANCE = 1.5  # the cost of a kind of task's squared overconfidence, beside the log loss
ALL_TAUGHT = ("another sensor", "video", "video and Kinect")  # so nearly every event is right
ONE_SIDED = (*A_MINUTE, "shared beginnings", "untaught, corrected")  # all wrong, or all right

UNSCORED = (
    *("brief_alone", "background", "distance", "spread", "evidence_lead"),
    *("duration", "duration_classes"),
)
TRUSTED = (  # the measures of the confidence
    *UNSCORED,
    *("bias", "at_end", "over_ordinary", "over_rarity", "over_rivals", "classes"),
)


def fit() -> None:
    with threadpool_limits(1):
        print(fit_distance())
        fit_rule(find_candidates(tasks()))


def fit_rule(candidates: Candidates) -> tuple[Array, Array]:
    """The weights of the score and of the confidence."""
    replays = [Replay(candidates, early) for early in (True, False)]
    score = _fit_score(replays)
    # Chance favours a movement with many candidates, so the thresholds are set by the real rule.
    early, end = (_best_shift(replay, replay.measures @ score) for replay in replays)
    score[:2] += early, end - early
    outcomes = [replay.play(replay.measures @ score) for replay in replays]
    confidence = _fit_confidence(replays, outcomes)
    for replay, outcome in zip(replays, outcomes, strict=True):
        _print_outcome(replay, outcome, confidence)
    for name, weights in (("SCORE", score), ("CONFIDENCE", confidence)):
        named = zip(Measures._fields, weights, strict=True)
        print(f"{name} = Measures({', '.join(f'{k}={w:.2f}' for k, w in named if w)})")
    return score, confidence


def _fit_score(replays: list[Replay]) -> Array:
    used = ~np.isin(Measures._fields, UNSCORED)
    every = np.concatenate([replay.measures[:, used] for replay in replays])
    mean, scale = np.r_[0, every.mean(axis=0)[1:]], np.r_[1, every.std(axis=0)[1:]]
    tables = [np.asfortranarray((r.measures[:, used] - mean) / scale) for r in replays]
    bounds = [np.r_[_movements(replay.rows), len(replay.rows)] for replay in replays]
    rewards = [*map(_rewards, replays, bounds)]
    margins = [MARGIN * (_by_kind(A_MINUTE, replay) > 0)[replay.kind] for replay in replays]

    def loss(weights: Array) -> tuple[float, Array]:
        total, slope = RIDGE * weights[1:] @ weights[1:], 2 * RIDGE * np.r_[0, weights[1:]]
        for replay, table, margin, *movements in zip(
            replays, tables, margins, rewards, bounds, strict=True
        ):
            worth, by_score = _expected(table @ weights + margin, *movements, replay.early)
            share = 1 if replay.early else AT_END
            total, slope = total - share * worth, slope - share * by_score @ table
        return total, slope

    first = _logistic(tables[0][::5], replays[0].label[::5] >= 0, np.abs(rewards[0][::5]))
    first[0] -= 3
    found, weights = minimize(loss, first, jac=True, method="L-BFGS-B").x / scale, 0.0 * used
    weights[used] = found
    weights[0] -= found @ mean
    return weights


def _by_kind(worths: dict[str, float], replay: Replay) -> Array:
    return np.array([worths.get(kind, 0) for kind in replay.kinds])


def _rewards(replay: Replay, bounds: Array) -> Array:
    """(candidates,) the worth of each as an event. F1 is linearised about 0.85."""
    (labels, empty, minutes), kind = replay.totals, replay.kind
    f1, found, rate = (_by_kind(worths, replay) for worths in (F1, FOUND, A_MINUTE))
    gain = (0.575 * f1 + found) / np.maximum(labels, 1)
    cost = 0.425 * f1 / np.maximum(labels, 1) + FIRE[replay.early] * found / np.maximum(empty, 1)
    late = np.array([LATENESS.get(k.split()[0].strip(","), OTHER_LATENESS) for k in replay.kinds])
    timely = 1 - replay.early * late[kind] * np.clip(replay.seen - 0.4, 0, 1)
    # A label is hit once, so it rewards only the movement that holds most of its candidates.
    movement = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
    pairs = list(zip(replay.label.tolist(), movement.tolist(), strict=True))
    main = dict(pair for pair, _ in Counter(pairs).most_common()[::-1])
    counts = np.array([main[label] == each for label, each in pairs])
    return np.where(replay.label >= 0, counts * gain[kind] * timely, -(cost + rate / minutes)[kind])


@kernel
def _movements(rows):
    """The first candidate of each run that could give only one event."""
    firsts, start, anchor = np.zeros(len(rows), np.bool_), 0.0, 0.0
    for n in range(len(rows)):
        if n == 0 or rows[n, 0] != rows[n - 1, 0] or rows[n, 3] > anchor:
            firsts[n], start = True, rows[n, 3]
        anchor = (start + rows[n, 2]) / 2
    return np.flatnonzero(firsts)


@kernel
def _expected(scores, rewards, bounds, early):
    """The expected reward, and its derivative by each score."""
    total, slopes, chances = 0.0, np.zeros(len(scores)), np.empty(len(scores))
    for movement in range(len(bounds) - 1):
        first, last, worth, mass = bounds[movement], bounds[movement + 1], 0.0, 1.0
        for n in range(last - 1, first - 1, -1):
            odds = math.exp(min(scores[n], 300.0))
            chances[n] = odds / (1 + odds) if early else odds
            if early:
                slopes[n] = chances[n] * (1 - chances[n]) * (rewards[n] - worth)
                worth += chances[n] * (rewards[n] - worth)
            else:
                mass += odds
                worth += odds / mass * (rewards[n] - worth)
        for n in range(first, last):
            if early:
                slopes[n], mass = slopes[n] * mass, mass * (1 - chances[n])
            else:
                slopes[n] = chances[n] / mass * (rewards[n] - worth)
        total += worth
    return total, slopes


def _best_shift(replay: Replay, scores: Array) -> float:
    """What to add to the scores: the peak of a parabola through the worth of each shift."""
    f1, found, rate = (_by_kind(worths, replay) for worths in (F1, FOUND, A_MINUTE))
    shifts = np.linspace(-2, 4, 25)
    worths = [
        f1 @ each.f1
        + found @ (each.found - FIRE[replay.early] * each.fire)
        - rate @ each.per_minute
        for each in (replay.play(scores + shift) for shift in shifts)
    ]
    return float(shifts[np.polyval(np.polyfit(shifts, worths, 2), shifts).argmax()])


def _fit_confidence(replays: list[Replay], outcomes: list[Outcome]) -> Array:
    """A logistic regression that is also kept from erring one way on any kind of task."""
    played, used = zip(replays, outcomes, strict=True), np.isin(Measures._fields, TRUSTED)
    measures = np.concatenate([replay.measures[outcome.events] for replay, outcome in played])
    hit, kind = np.concatenate([(outcome.hit, outcome.kind) for outcome in outcomes], axis=1)
    names, group = np.array(replays[0].kinds)[kind], 2 * kind + (measures[:, 1] > 0)
    # These tasks play every take of the taught classes, where a user's would be one among many.
    thinned = np.isin(names, [*FOUND])
    counts = np.where(thinned & (hit > 0), 0.2, 1.0) * ~np.isin(names, ALL_TAUGHT)
    shares = counts * np.where(thinned, 3, 1) / np.sqrt(np.bincount(kind)[kind] + 50)
    shares, counts = shares / shares.sum(), counts * ~np.isin(names, ONE_SIDED)
    within, table = counts / (np.bincount(group, counts)[group] + 20), measures[:, used]

    def loss(weights: Array) -> tuple[float, Array]:
        odds, ridge = table @ weights, 3e-5 * np.r_[0, weights[1:]]
        sure = expit(odds)
        excess = np.bincount(group, within * (sure - hit))
        total = shares @ (np.logaddexp(0, odds) - hit * odds) + BALANCE * excess @ excess
        slopes = shares * (sure - hit) + 2 * BALANCE * excess[group] * within * sure * (1 - sure)
        return total + ridge @ weights, slopes @ table + 2 * ridge

    weights = 0.0 * used
    weights[used] = minimize(loss, _logistic(table, hit, shares), jac=True).x
    return weights


def _logistic(measures: Array, right: Array, counts: Array) -> Array:
    """Weights that give the log odds of being right. The first measure is the bias."""
    model = LogisticRegression(C=2.0, solver="newton-cholesky")
    model.fit(measures[:, 1:].astype(float), right, counts / counts.mean())
    return np.append(model.intercept_, model.coef_)


def _print_outcome(replay: Replay, outcome: Outcome, confidence: Array) -> None:
    excess, rows = expit(replay.measures[outcome.events] @ confidence) - outcome.hit, []
    for index, kind in enumerate(replay.kinds):
        own, figures = outcome.kind == index, [values[index] for values in outcome[4:]]
        seen = np.median(outcome.seen[own & outcome.hit]) if (own & outcome.hit).any() else np.nan
        figures += [seen, excess[own].sum() / max(own.sum(), 1)]
        rows.append([kind, *(f"{figure:.2f}" for figure in figures)])
    header = ["Task", "F1", "Found", "Fire", "Events a minute", "Seen", "Overconfidence"]
    way = "early" if replay.early else "at the end"
    print_table(f"Deciding {way}, on the people fitted", header, rows)


if __name__ == "__main__":
    fit()
