"""The recogniser's tuned numbers.

`DISTANCE` and the cues' weights are fitted by `python -m benchmarks.recognition_fit`, on the
odd-numbered people of all the data sets together. The others were set by hand, on odd-numbered
people and synthetic movement.
"""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class EvidenceSettings:
    """Of the Gaussian processes.

    Attributes:
        kinds: The weights of a vector, its velocity and its drift.
        sharpness: The sum of the kernel's weights.
        noise: The variance of a training point's target.
        recorded_noise: That of a point of the library's background, which nobody labelled.
        bump: The width in phase over which a point counts.
        onset: The phase before which a movement is so like rest that it counts for less.
        few: Targets are raised by this over the number of exemplars, since a fit to few shrinks
            more on strangers.
        activity: The share of a primitive's mean squared drift below which its evidence fades.
        in_view: The share of a primitive's own movement that must be tracked.
    """

    kinds: tuple[float, float, float] = (2.2, 0.6, 0.9)
    sharpness: float = 3.0
    noise: float = 0.1
    recorded_noise: float = 0.3
    bump: float = 0.13
    onset: float = 0.15
    few: float = 0.75
    activity: float = 0.1
    in_view: float = 0.3


@dataclass(frozen=True)
class FilterSettings:
    """Of the phase filter. Probabilities are for one tick.

    Attributes:
        start: The probability that a movement starts.
        late_start: The phase over which the probability of first being seen there falls by e.
        speed_spread: The standard deviation of a movement's speed, in octaves.
        change: The probability of going to the next speed up, and of going to the next down.
        give_up: The probability that even a certain movement is given up.
        break_even: The evidence that favours a primitive no more than `none`.
        floor: Added to the evidence, so that one bad tick is not fatal.
        power: Of the likelihood ratio, for a movement of one second.
        begun: The phase from which a movement is proposed for matching.
    """

    start: float = 0.03
    late_start: float = 0.06
    speed_spread: float = 0.8
    change: float = 0.08
    give_up: float = 0.15
    break_even: float = 0.13
    floor: float = 0.06
    power: float = 1.6
    begun: float = 0.27


@dataclass(frozen=True)
class DistanceSettings:
    """The weights of the terms of the distance between two stretches. That of the shape is 1.

    Attributes:
        direction: Of the directions of motion.
        travel: Of how far each limb goes along each axis.
        posture: Of where each limb points on average.
    """

    direction: float = 1.0
    travel: float = 1.0
    posture: float = 0.1


@dataclass(frozen=True)
class ClipSettings:
    """Of the regression that names whole clips.

    Attributes:
        minor: The importance of a vector that no primitive leads with.
        farthest: The distance between two clips that track no limb in common.
        ridge: The regularisation λ.
        temperature: Turns scores into probabilities.
    """

    minor: float = 0.3
    farthest: float = 12.0
    ridge: float = 0.05
    temperature: float = 0.042


@dataclass(frozen=True)
class RuleSettings:
    """Of the event rule.

    Attributes:
        hold: The share of the rest of a movement, after its event, before the next may begin.
        overlap: The share of the next one's seen part that may lie before that all the same.
        late: The phase from which a movement is matched as a whole.
        confirm: The `END` score that bears an early event out.
        believed: The belief with which a movement still goes on.
        linger: Seconds that a confirmed movement is waited for, after it was due to end.
        patience: Likewise for one that is not yet confirmed.
        settled: Beats after which a bout's name is no longer changed.
        repeat: A stretch repeats the background if it is nearer to that than to the exemplars,
            and within this share of its distance from everyday movement. It then gives no event.
        wary: Until the stretch is whole, its distance from the exemplars counts this many times.
    """

    hold: float = 0.45
    overlap: float = 0.1
    late: float = 0.65
    confirm: float = -2.0
    believed: float = 0.3
    linger: float = 0.0
    patience: float = 0.3
    settled: int = 4
    repeat: float = 0.65
    wary: float = 1.25


class Cues(NamedTuple):
    """What speaks for a stretch being a primitive; or the weight of each such cue.

    A margin is the logarithm of another distance over the distance from the primitive's exemplars.

    Attributes:
        distance: The logarithm of the distance from the exemplars.
        over_ordinary: The margin over synthetic everyday movement.
        over_recorded: The margin over the library's background.
        over_rivals: The margin over the nearest other primitive.
        evidence: The logarithm of the mean evidence over the stretch.
        rival_evidence: That of the best other primitive's, over the last ticks.
        belief: That of the filter's belief.
        filtered_phase: How far along the filter takes it to be, up to 0.6.
        matched_phase: How far along the nearest template is.
        seconds: The logarithm of the seconds which that template takes.
        fast: That of how many times faster than the template the stretch is, if it is.
        slow: Likewise slower.
        brief: That of how many times shorter than 1.3 s the primitive is, if it is.
        rhythmic: 1 for a rhythmic primitive.
        few: 1 over its number of exemplars.
        classes: The logarithm of the number of primitives.
        background: From 0 to 1, with the length of the library's background.
        bias: 1.
    """

    distance: float
    over_ordinary: float
    over_recorded: float
    over_rivals: float
    evidence: float
    rival_evidence: float
    belief: float
    filtered_phase: float
    matched_phase: float
    seconds: float
    fast: float
    slow: float
    brief: float
    rhythmic: float
    few: float
    classes: float
    background: float
    bias: float


EVIDENCE, FILTER = EvidenceSettings(), FilterSettings()
DISTANCE, CLIPS, RULE = DistanceSettings(), ClipSettings(), RuleSettings()

# The weight of each cue: for deciding early and at the end, and for the confidence of each.
_WEIGHTS = {
    "distance": (1.33, -0.1, -0.97, 0.92),
    "over_ordinary": (2.72, 3.67, 0.5, 2.52),
    "over_recorded": (2.85, 3.18, 0.68, 2.67),
    "over_rivals": (1.65, 0.92, 1.0, 2.44),
    "evidence": (1.42, 0.19, 1.17, 2.27),
    "rival_evidence": (-0.34, -0.06, -0.39, -0.29),
    "belief": (0.14, 0.28, 0.27, 0.09),
    "filtered_phase": (3.47, 0.59, -1.81, 0.14),
    "matched_phase": (-0.26, -2.41, -2.71, -2.15),
    "seconds": (0.41, 0.59, 0.72, 0.7),
    "fast": (-0.37, -0.75, 0.11, -0.51),
    "slow": (-0.48, -0.58, 0.05, -0.18),
    "brief": (1.89, 2.58, 2.37, 2.85),
    "rhythmic": (-0.37, -0.39, -0.12, -0.56),
    "few": (-0.1, 0.65, -0.54, -1.13),
    "classes": (0.13, 0.35, 0.87, 0.29),
    "background": (1.08, 1.81, 3.07, 2.48),
    "bias": (-3.67, -0.28, 2.34, 1.02),
}
EARLY, END, EARLY_CONFIDENCE, END_CONFIDENCE = (
    Cues(**{cue: row[column] for cue, row in _WEIGHTS.items()}) for column in range(4)
)
