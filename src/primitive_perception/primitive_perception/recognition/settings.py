"""The recogniser's tuned numbers.

`DISTANCE`, `SCORE` and `CONFIDENCE` are fitted by `python -m benchmarks.recognition_fit`, on the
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
    """Of the distance between two stretches.

    Attributes:
        shape: The weight of the path, whatever its size.
        direction: Of the directions of motion.
        posture: Of where each limb points.
        travel: Of how far each limb goes along each axis.
        by_distance: From 0 for samples even in time, to 1 for samples even in distance.
        sideways: The gain of movement to the left and right, which a tracker in front sees best.
        torso: The gain of the torso.
        legs: The gain of the legs.
    """

    shape: float = 2.6
    direction: float = 3.6
    posture: float = 0.9
    travel: float = 0.5
    by_distance: float = 0.4
    sideways: float = 1.3
    torso: float = 2.1
    legs: float = 1.25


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
    ridge: float = 0.2
    temperature: float = 0.043


@dataclass(frozen=True)
class RuleSettings:
    """Of the event rule.

    Attributes:
        hold: The share of the rest of a movement, after its event, before the next may begin.
        overlap: The share of the next one's seen part that may lie before that all the same.
        late: The phase from which a movement is matched as a whole.
        confirm: The score at the end that bears an early event out.
        believed: The belief with which a movement still goes on.
        patience: Seconds that a movement which is not yet confirmed is waited for, once it is due.
        settled: Beats after which a bout's name is no longer changed.
        repeat: A stretch repeats the background if it is nearer to that than to the exemplars,
            and within this share of its distance from everyday movement. It then gives no event.
        wary: Until the stretch is whole, its distance from the exemplars counts this many times.
    """

    hold: float = 0.45
    overlap: float = 0.1
    late: float = 0.65
    confirm: float = -5.0
    believed: float = 0.3
    patience: float = 0.3
    settled: int = 4
    repeat: float = 0.65
    wary: float = 1.25


class Measures(NamedTuple):
    """What speaks for a stretch being a primitive; or the weight of each such measure.

    A margin is the logarithm of another distance over the distance from the primitive's exemplars.

    Attributes:
        bias: 1.
        at_end: 1 when deciding at the end, and 0 when deciding early.
        over_ordinary: The margin over synthetic everyday movement, up to 0.2.
        over_rarity: The margin over the template's own distance from that movement, up to 0.5.
        ordinary_at_end: `over_ordinary` times `at_end`.
        rarity_at_end: `over_rarity` times `at_end`.
        over_recorded: The margin over the library's background, up to 0.25; 0 if there is none.
        over_rivals: The margin over the nearest other primitive, up to 0.2.
        tied: By how much that margin is short of 0.3, times the share of the rival still to come.
        distance: The logarithm of the distance from the exemplars.
        spread: The logarithm of how many times more than usual the exemplars differ, if they do.
        evidence: That of the mean evidence over the stretch.
        recent_evidence: The same, over its last tenth of a second.
        evidence_lead: `evidence`, less the most that another primitive has; from −1 to 0.5.
        fast: The logarithm of how many times less time it took than the template, if it did.
        phase: How far along the filter takes it to be, up to 0.6.
        matched: How far along the nearest template is, up to 0.68.
        length: `phase` times the logarithm of the primitive's seconds; 0 at the end.
        duration: That logarithm, from −0.2 to 0.5.
        duration_classes: `duration` times `classes`.
        brief_margin: The margin over synthetic movement, up to 0.4, times the brevity. That is the
            logarithm of how many times shorter than 1.3 s the primitive is, from 0 to 0.4. A brief
            movement has little shape to match, so other things count for more.
        brief_speed: The logarithm of the body's speed, times the brevity. It counts half as much
            again if there is a background, since slow movement can be far from all of that.
        brief_evidence: `evidence` times the brevity, if there is a background to sharpen it.
        brief_alone: The brevity, if there is no background.
        classes: The logarithm of the number of primitives.
        classes_at_end: `classes` times `at_end`.
        background: 1 if the library has a background, and 0 if not.
    """

    bias: float = 0.0
    at_end: float = 0.0
    over_ordinary: float = 0.0
    over_rarity: float = 0.0
    ordinary_at_end: float = 0.0
    rarity_at_end: float = 0.0
    over_recorded: float = 0.0
    over_rivals: float = 0.0
    tied: float = 0.0
    distance: float = 0.0
    spread: float = 0.0
    evidence: float = 0.0
    recent_evidence: float = 0.0
    evidence_lead: float = 0.0
    fast: float = 0.0
    phase: float = 0.0
    matched: float = 0.0
    length: float = 0.0
    duration: float = 0.0
    duration_classes: float = 0.0
    brief_margin: float = 0.0
    brief_speed: float = 0.0
    brief_evidence: float = 0.0
    brief_alone: float = 0.0
    classes: float = 0.0
    classes_at_end: float = 0.0
    background: float = 0.0


EVIDENCE, FILTER = EvidenceSettings(), FilterSettings()
DISTANCE, CLIPS, RULE = DistanceSettings(), ClipSettings(), RuleSettings()
SCORE = Measures(
    bias=-51.18,
    at_end=-10.92,
    over_ordinary=15.53,
    over_rarity=11.24,
    ordinary_at_end=12.89,
    rarity_at_end=20.54,
    over_recorded=58.26,
    over_rivals=52.33,
    tied=-4.84,
    evidence=5.72,
    recent_evidence=4.59,
    fast=-8.73,
    phase=26.74,
    matched=48.43,
    length=9.27,
    brief_margin=107.10,
    brief_speed=52.19,
    brief_evidence=25.89,
    classes=-1.20,
    classes_at_end=5.39,
)
CONFIDENCE = Measures(
    bias=-2.30,
    at_end=-0.30,
    over_ordinary=5.02,
    over_rarity=3.37,
    over_rivals=2.68,
    distance=-1.36,
    spread=3.31,
    evidence_lead=1.25,
    duration=-3.83,
    duration_classes=3.75,
    brief_alone=7.18,
    classes=-0.38,
    background=2.50,
)
