"""The recogniser's tuned numbers.

`DISTANCE` and the measures' weights are fitted by `python -m benchmarks.recognition_fit`, on the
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
        patience: Seconds that a movement which is not yet confirmed is waited for, once it is due.
        settled: Beats after which a bout's name is no longer changed.
        repeat: A stretch repeats the background if it is nearer to that than to the exemplars,
            and within this share of its distance from everyday movement. It then gives no event.
        wary: Until the stretch is whole, its distance from the exemplars counts this many times.
        least_evidence: The mean evidence that a primitive with many exemplars needs, if there is no
            background. They cover so much that everyday movement gets some evidence too.
        slow_evidence: What it needs in any library, for each unit of the measure `slow`.
        most_evidence: The most that this asks for.
        many: How many exemplars that is.
        clear: The margin over everyday movement at which that evidence is not needed.
        unlike: That margin, below which a stretch gives no event.
        contest: A rival's evidence above which the two begin alike, so that the rule waits.
        lead: The lead in evidence that ends the wait.
    """

    hold: float = 0.45
    overlap: float = 0.1
    late: float = 0.65
    confirm: float = -0.3
    believed: float = 0.3
    patience: float = 0.3
    settled: int = 4
    repeat: float = 0.65
    wary: float = 1.25
    least_evidence: float = 0.3
    slow_evidence: float = 2.0
    most_evidence: float = 0.42
    many: int = 6
    clear: float = 0.55
    unlike: float = -0.35
    contest: float = 0.55
    lead: float = 0.2


class Measures(NamedTuple):
    """What speaks for a stretch being a primitive; or the weight of each such measure.

    A margin is the logarithm of another distance over the distance from the primitive's exemplars.

    Attributes:
        distance: The logarithm of the distance from the exemplars.
        over_ordinary: The margin over synthetic everyday movement.
        over_recorded: The margin over the library's background.
        over_rivals: The margin over the nearest other primitive.
        evidence: The logarithm of the mean evidence over the stretch.
        rival_evidence: That of the best other primitive's, over the last ticks.
        belief: That of the filter's belief.
        matched_phase: How far along the nearest template is.
        filtered_phase: How far along the filter takes it to be, up to 0.6.
        seconds: The logarithm of the seconds that the nearest template takes.
        small: That of how many times smaller than the template the stretch is, if it is.
        slow: That of how many times lower its top speed is than half the exemplars', up to 1.
        fast: That of how many times less time it took than the template, if it did.
        brief: That of how many times shorter than 1.3 s the primitive is, up to 0.4. Brief
            movements have little shape to match, and people do them in very different ways.
        brief_evidence: `brief` times `evidence`.
        brief_lead: `brief` times the logarithm of the latest evidence over the best rival's.
        few: 1 over the number of exemplars.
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
    matched_phase: float
    filtered_phase: float
    seconds: float
    small: float
    slow: float
    fast: float
    brief: float
    brief_evidence: float
    brief_lead: float
    few: float
    classes: float
    background: float
    bias: float


EVIDENCE, FILTER = EvidenceSettings(), FilterSettings()
DISTANCE, CLIPS, RULE = DistanceSettings(), ClipSettings(), RuleSettings()

# The weight of each measure: for deciding early, for deciding at the end, and for the confidence.
_WEIGHTS = {
    "distance": (-0.15, -0.39, 0.55),
    "over_ordinary": (1.62, 3.23, 2.5),
    "over_recorded": (2.43, 2.5, 1.09),
    "over_rivals": (0.92, 0.23, 2.16),
    "evidence": (0.34, -0.41, 1.29),
    "rival_evidence": (-0.2, -0.15, -0.3),
    "belief": (0.12, 0.3, 0.25),
    "matched_phase": (0.14, -1.86, -1.47),
    "filtered_phase": (3.05, 1.14, -1.07),
    "seconds": (0.36, 0.32, 0.52),
    "small": (-0.48, -0.28, -0.31),
    "slow": (-2.19, -2.77, -1.26),
    "fast": (-0.77, -0.46, 0.38),
    "brief": (3.16, 5.14, 5.15),
    "brief_evidence": (2.42, 2.95, 2.2),
    "brief_lead": (2.76, -0.21, 1.94),
    "few": (0.42, 1.32, -0.24),
    "classes": (0.03, 0.53, 1.23),
    "background": (1.27, 1.36, 3.42),
    "bias": (-3.06, -1.63, -1.77),
}
EARLY, END, CONFIDENCE = (
    Measures(**{measure: row[column] for measure, row in _WEIGHTS.items()}) for column in range(3)
)
