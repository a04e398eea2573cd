"""What a movement is for: the parts that matter, the effector, and the targets that it reaches."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.motion import arrange
from primitive_core.rhythm import Rhythm, at_phases

_SAMPLES = 97  # phases at which the exemplars are measured
_LEAST_SPREAD = 0.01  # metres; less than this is no movement, and no difference between targets
_PAUSE = 0.8  # share of its travel by which an effector at full speed counts as less far out
_ELBOW_LEADS = 0.7  # share of the hand's way that an elbow must go, and end up outermost, to lead


@dataclass(frozen=True)
class _Limits:
    """Chosen on the odd-numbered people of UTD-MHAD, KARD, MSRC-12 and PRECOG.

    Attributes:
        hinge: Radians of sweep from which an elbow or a knee makes its limb matter. A Kinect's
            knees wander by up to about 25° in a person who stands still.
        arm: Radians by which a bone of an arm must turn for the arm to matter. In video, an
            idle forearm seems to turn by up to about that much while the other arm moves.
        thigh: Likewise for a thigh. Turning the hips alone swings it by up to about 30°.
        spread: Radians of standard deviation from which the waist, or an unknown joint, matters.
        share: Of the busiest part's travel, from which any part matters. It finds small movements.
        leg_share: The same for a leg, which is longer and less well tracked.
        partner: Share of those limits that is enough for a leg if the other leg matters.
        lead: Share of the hand's travel, and of the head's, that a knee needs for a leg to lead.
        kick: Share of the hand's travel that the foot needs too. A strike may come with a step.
        balance: If both knees bend, a knee need only match one hand's travel less this share of
            the other's. Arms that move alike, as in a squat or a jog, only keep the balance,
            unless the trunk travels farther than the knee, as it does when a boxer dips and turns.
        stoop, reach: Metres of the waist's travel and a hand's, from which the knees only take
            that hand to the floor. The trunk moves less in a squat, and the arms in a side kick.
    """

    hinge: float = np.radians(35)
    arm: float = np.radians(25)
    thigh: float = np.radians(38)
    spread: float = np.radians(6)
    share: float = 0.4
    leg_share: float = 0.8
    partner: float = 0.8
    lead: float = 0.6
    kick: float = 0.8
    balance: float = 0.8
    stoop: float = 0.55
    reach: float = 1.06


_LIMITS = _Limits()


class Activity:
    """How much each part of the body moves in one primitive: the median over its exemplars.

    Args:
        joints: The names of the columns.
        paths: (exemplars, samples, joints) aligned radians, at evenly spaced phases.
    """

    def __init__(self, joints: Sequence[str], paths: Array) -> None:
        self._joints = joints
        paths = at_phases(paths, np.linspace(0, 1, _SAMPLES))
        spreads = paths.mean(axis=0).std(axis=0)
        self._turning = {j for j, s in zip(joints, spreads, strict=True) if s >= _LIMITS.spread}
        self._parts = [part for part, own in human.PARTS.items() if {*own} & {*joints}]
        self._angles = np.nan_to_num(arrange(paths, joints, human.JOINTS))
        self._positions = human.landmark_positions(self._angles).mean(axis=0)
        # The waist carries the head and the arms, so those are measured with it held still.
        waist = np.isin(human.JOINTS, human.PARTS["waist"])
        self._limbs = human.landmark_positions(np.where(waist, self._angles[:, :1], self._angles))
        self._trunk = human.landmark_positions(np.where(waist, self._angles, self._angles[:, :1]))

    def parts(self) -> list[str]:
        """The names in `human.PARTS` of the parts that matter."""
        travel = {part: self._part_travel(part) for part in self._parts}
        busiest = max([_LEAST_SPREAD, *travel.values()])
        chosen = {
            part
            for part in travel
            if travel[part] >= busiest * (_LIMITS.leg_share if "leg" in part else _LIMITS.share)
            or self._bends(part)
        }
        partners = {human.mirror_name(part) for part in chosen if "leg" in part}
        chosen |= {part for part in partners if self._bends(part, _LIMITS.partner)}
        return [part for part in self._parts if part in chosen]

    def relevant(self, parts: Collection[str]) -> tuple[str, ...]:
        """The recorded joints of these `parts`, and those unknown to the human model that turn."""
        chosen = {joint for part in parts for joint in human.PARTS[part]}
        chosen |= self._turning - {*human.JOINTS}
        return tuple(joint for joint in self._joints if joint in chosen) or tuple(self._joints)

    def effector(self, parts: Collection[str]) -> str:
        """The landmark that leads the movement, which is on one of these `parts`."""
        travel = {part: self._part_travel(part) for part in parts}
        busiest = max(travel, key=travel.__getitem__, default="waist")
        if legs := [part.removesuffix("_leg") for part in parts if "leg" in part]:
            side = max(legs, key=lambda side: self._travel(f"{side}_knee"))
            other, hand = sorted(travel.get(f"{each}_arm", 0) for each in human.SIDES)
            knee, trunk = self._travel(f"{side}_knee"), travel.get("waist", 0)
            bending = min(self._sweep(f"{each}_leg") for each in human.SIDES) >= _LIMITS.hinge
            balancing = bending and knee >= trunk
            arms = hand - _LIMITS.balance * other if balancing else _LIMITS.lead * hand
            kicks = travel[f"{side}_leg"] >= _LIMITS.kick * hand
            stoops = bending and trunk >= _LIMITS.stoop and hand >= _LIMITS.reach
            leads = (bending or kicks) and not stoops and knee >= max(arms, _LIMITS.lead * trunk)
            if "leg" in busiest or leads:
                return max((f"{side}_ankle", f"{side}_knee"), key=self._travel)
        if "arm" not in busiest:
            return "head"
        hand_name, elbow_name = (busiest.replace("arm", end) for end in ("hand", "elbow"))
        paths = np.array([self._path(hand_name), self._path(elbow_name)])
        away = np.linalg.norm(paths - paths[:, :1], axis=2).max(axis=1)
        out = np.linalg.norm(paths[..., :2], axis=2).max(axis=1)
        return elbow_name if away[1] > _ELBOW_LEADS * away[0] and out[1] > out[0] else hand_name

    def apex(self, effector: str, rhythm: Rhythm | None) -> float:
        """The phase at which the effector reaches its target.

        There it is slow, and far from its start, outwards and forwards, which a wind-up is not.

        Args:
            effector: The landmark that leads.
            rhythm: If there is one, the apex is within its cycles.
        """
        path, phases = self._path(effector), np.linspace(0, 1, _SAMPLES)
        away = np.linalg.norm(path - path[0], axis=1)
        reach = away + (np.linalg.norm(path, axis=1) + path[:, 0]) / 2
        allowed = away >= away.max() / 4
        if rhythm is not None:
            allowed = np.abs(phases - np.clip(phases, rhythm.start, rhythm.end)) < 1 / _SAMPLES
        speed = np.linalg.norm(np.gradient(path, axis=0), axis=1)
        reach -= _PAUSE * away.max() * speed / (speed.max() + 1e-12)
        return float(phases[np.argmax(np.where(allowed, reach, -np.inf))])

    def _path(self, landmark: str) -> Array:
        return self._positions[:, human.LANDMARKS.index(landmark)]

    def _travel(self, landmark: str) -> float:
        return _extent(self._limbs[:, :, human.LANDMARKS.index(landmark)])

    def _part_travel(self, part: str) -> float:
        """Metres between the two farthest places to which this part alone takes its end."""
        if part == "waist":
            ends = ("head", "left_shoulder")  # a turn of the waist leaves the head where it is
            return max(_extent(self._trunk[:, :, human.LANDMARKS.index(end)]) for end in ends)
        if part == "neck":
            return self._travel("left_ear")
        return self._travel(part.replace("arm", "hand").replace("leg", "ankle"))

    def _sweep(self, limb: str) -> float:
        """Radians, of an arm's elbow or a leg's knee."""
        hinge = self._angles[..., human.JOINTS.index(human.PARTS[limb][3])]
        return float(np.median(np.ptp(hinge, axis=1)))

    def _bends(self, part: str, share: float = 1.0) -> bool:
        side, _, kind = part.rpartition("_")
        if not side:
            return part == "waist" and bool(self._turning & {*human.PARTS[part]})
        bones = ("upper_arm", "forearm") if kind == "arm" else ("thigh",)
        indices = [human.LIMBS.index(f"{side}_{bone}") for bone in bones]
        directions = human.limb_directions(self._angles)[:, :, indices]
        cosines = (directions * directions[:, :1]).sum(axis=-1).min(axis=(1, 2))
        return bool(
            self._sweep(part) >= share * _LIMITS.hinge
            or np.median(cosines)
            <= np.cos(share * (_LIMITS.arm if kind == "arm" else _LIMITS.thigh))
        )


def span_targets(targets: Array) -> tuple[tuple[str, ...], Array]:
    """Mixing parameters that are metres along the principal axes of the targets.

    Principal axes keep every corner of the parameters' bounds near an exemplar, as x, y and z
    would not for targets that lie close to a slanted line or plane.

    Args:
        targets: (exemplars, 3) metres.

    Returns:
        The parameters' names, and their (exemplars, parameters) values.
    """
    centred = targets - targets.mean(axis=0)
    axes = np.linalg.svd(centred, full_matrices=False)[2]
    axes *= np.sign(axes[np.arange(len(axes)), np.abs(axes).argmax(axis=1)])[:, None]
    mixing = centred @ axes.T
    count = max(1, int((mixing.std(axis=0) >= _LEAST_SPREAD).sum()))
    return tuple(f"target_{axis + 1}" for axis in range(count)), mixing[:, :count]


def _extent(paths: Array) -> float:
    """The median diameter of (exemplars, samples, 3) paths."""
    squares = (paths**2).sum(axis=2)
    widest = [(s[:, None] + s - 2 * p @ p.T).max() for p, s in zip(paths, squares, strict=True)]
    return float(np.median(np.sqrt(np.maximum(widest, 0))))
