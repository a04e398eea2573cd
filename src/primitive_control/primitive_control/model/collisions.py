"""Distances between the parts of a robot's own body, and how each joint changes them."""

import itertools
import threading
from collections.abc import Mapping
from typing import NamedTuple

import mujoco
import numpy as np

from primitive_control.model.body_shape import BodyShape, Capsule
from primitive_control.model.dynamics import Dynamics
from primitive_control.model.least_squares import separating_step
from primitive_control.model.limbs import lineage
from primitive_core.arrays import Array

STANDOFF = 0.005  # metres that are kept between two parts. The hands may touch each other.
SLACK = 0.003  # metres of the standoff that may be lost before anything is changed
RESOLUTION = 0.04  # metres that a part may move between two poses that are checked
DAMPING = 2e-4  # m², of every step that separates parts

_FAR = 0.05  # metres: `clearance` looks no farther
_YIELD = {"arm": 1.0, "leg": 0.3, "": 0.02}  # how readily each kind of part gives way
_HULL_VERTICES = 128  # to which a mesh is reduced
_FLAT = 5e-4  # metres: a mesh this thin is a label, and has no hull
_HAND = 0.05  # metres that a limb reaches past its last link
_BAND = 0.12  # metres
_KEYS = 2**16  # more than there are links and bands
_MAX_PUSH = 0.3  # radians in one iteration
_SOLID, _KEEP_OUT = 1, 2  # MuJoCo's contact types
_LOCK = threading.Lock()  # all that use a robot share its one MjData


class Contacts(NamedTuple):
    """Pairs of shapes that are near each other. Each array has a row for each.

    Attributes:
        poses: The index of the pose in which they are near.
        pairs: A number that identifies the pair.
        room: Metres between them, less the standoff. Negative if they are too near.
        gradients: (contacts, joints) m/rad: how each joint changes `room`.
    """

    poses: np.ndarray
    pairs: np.ndarray
    room: Array
    gradients: Array


class CollisionModel:
    """The robot's visual and collision shapes in MuJoCo, which finds the pairs that are near.

    A mesh counts as its convex hull, and a part with no shape gets a capsule. Not checked are the
    trunk and head against themselves, neighbouring links of one limb, and shapes that overlap by
    design, as a shoulder does with its socket.

    Args:
        spec: The robot with all its shapes. It is changed.
        bodies: Its body for each role.
        limits: (2, joints) the lower and upper position limits, in radians.
        compliance: (joints,) how readily each joint is used within its own part.
        keep_out: The sizes in a robot file's `keep_out`. With any, the hands also stay out of
            the volumes that they describe.

    Attributes:
        compliance: (joints,) how readily each joint gives way: arms most, and the trunk least.
        limbs: (joints,) the limb of each joint, or "" for the trunk and head.
    """

    def __init__(
        self,
        spec: mujoco.MjSpec,
        bodies: Mapping[str, int],
        limits: Array,
        compliance: Array,
        keep_out: Mapping[str, float],
    ) -> None:
        drawn = spec.compile()
        shape, zero = BodyShape(drawn, bodies, keep_out), Dynamics(drawn)
        zero.pose(drawn.qpos0)
        self._limits, self._moves = limits, zero.moves
        self.limbs = shape.limbs[drawn.jnt_bodyid]
        self.compliance = compliance * [_YIELD[limb.rpartition("_")[2]] for limb in self.limbs]
        self._model = model = _make_solid(spec, drawn, zero, shape, bool(keep_out))
        self._data = mujoco.MjData(model)

        self._checked = np.ones(model.ngeom**2, dtype=bool)
        self._standoffs = np.zeros(model.ngeom**2)
        at_zero = self.contacts(np.clip(model.qpos0, *limits)[None], 2 * STANDOFF, gradients=False)
        limbs, distal, in_hand = (
            each[model.geom_bodyid] for each in (shape.limbs, shape.distal, shape.in_hand)
        )
        joined = ((limbs[:, None] == limbs) | ~(distal[:, None] | distal)).ravel()[at_zero.pairs]
        self._checked[at_zero.pairs[joined & (at_zero.room < 0.001)]] = False
        self._standoffs = np.where(in_hand[:, None] & in_hand, 0, STANDOFF).ravel()
        self._standoffs[at_zero.pairs[joined]] = 0  # they are built with less than the standoff

        # A trunk of many shapes is taken in bands, each of which gives one contact with a link.
        self._data.qpos[:] = model.qpos0
        mujoco.mj_kinematics(model, self._data)
        bands = model.nbody + np.unique(self._data.geom_xpos[:, 2] // _BAND, return_inverse=True)[1]
        owners = model.geom_bodyid
        self._regions = np.where(shape.swinging[owners], model.body_weldid[owners], bands)
        names, self._limb_of = np.unique(limbs, return_inverse=True)
        self._both_arms = (1 << np.flatnonzero(np.char.endswith(names.astype(str), "arm"))).sum()
        # The trunk carries both arms, so its joints bring few parts together.
        kinds = np.unique(self.limbs)
        levers = _levers(drawn, zero, limits)[:, None] * np.where(kinds == "", 0.5, 1)
        self._levers = (self.limbs[:, None] == kinds) * levers**2

    def contacts(self, poses: Array, within: float, *, gradients: bool = True) -> Contacts:
        """Find the pairs that are near each other.

        Args:
            poses: (poses, joints) radians.
            within: The most room, in metres, that a pair may have and count as near.
            gradients: False leaves them out, and gives every pair. With them, only the nearest
                pair of each two links is given.
        """
        model, data = self._model, self._data
        found = []
        with _LOCK:
            model.opt.o_margin = within + STANDOFF
            for pose in poses:
                data.qpos[:] = pose
                mujoco.mj_kinematics(model, data)
                mujoco.mj_collision(model, data)
                contact = data.contact
                columns = [contact.geom, contact.dist]
                if gradients:
                    columns += [contact.pos, contact.frame, data.xaxis[None], data.xanchor[None]]
                found.append([column.copy() for column in columns])
        geoms, distances, *geometry = map(np.concatenate, zip(*found, strict=True))
        pairs = geoms[:, 0] * model.ngeom + geoms[:, 1]
        index = np.repeat(np.arange(len(poses)), [len(each[1]) for each in found])
        room = distances - self._standoffs[pairs]
        kept = np.flatnonzero(self._checked[pairs])
        if not gradients:
            return Contacts(index[kept], pairs[kept], room[kept], np.empty((len(kept), 0)))
        kept = kept[room[kept].argsort()]
        regions = np.sort(self._regions[geoms[kept]]) @ (1, _KEYS) + index[kept] * _KEYS**2
        kept = kept[np.unique(regions, return_index=True)[1]]

        # A hinge with axis a through o moves a point p along n at a·(p × n) + n·(o × a).
        points, frames, axes, anchors = geometry
        normals, index = frames[kept, :3], index[kept]
        lines = np.concatenate([_cross(points[kept], normals), normals], axis=1)
        screws = np.concatenate([axes, _cross(anchors, axes)], axis=2)
        first, second = model.geom_bodyid[geoms[kept].T]
        rates = (screws[index] @ lines[..., None])[..., 0] * (
            self._moves[second] - self._moves[first]
        )
        return Contacts(index, pairs[kept], room[kept], rates)

    def clearance(self, poses: Array) -> float:
        """The least distance in metres between two parts, in any of (poses, joints) `poses`.

        It is negative for an overlap, and at most 0.05.
        """
        poses = np.atleast_2d(poses)
        poses = poses[self.spaced(poses, RESOLUTION / 4)]
        for within in (0, _FAR):  # the first is much quicker, and usually finds a pair
            near = self.contacts(poses, within, gradients=False)
            if len(near.room):
                break
        return float((near.room + self._standoffs[near.pairs]).min(initial=_FAR))

    def arms_touch(self, pose: Array) -> bool:
        """Whether the two arms have no room between them in a (joints,) `pose`."""
        near = self.contacts(pose[None], 0, gradients=False)
        return bool((self.limb_pairs(near.pairs[near.room < 0]) == self._both_arms).any())

    def limb_pairs(self, pairs: np.ndarray) -> np.ndarray:
        """For `pairs` as in `Contacts`, a number that is the same if the two limbs are."""
        first, second = (self._limb_of[geoms] for geoms in divmod(pairs, self._model.ngeom))
        return (1 << first) | (1 << second)

    def travel(self, changes: Array) -> Array:
        """(...,) about how many metres a part moves, for (..., joints) `changes` in radians."""
        return np.sqrt(((changes * changes) @ self._levers).max(axis=-1))

    def spaced(self, path: Array, spacing: float = RESOLUTION) -> np.ndarray:
        """Indices into a (points, joints) `path`: its ends, and one in every `spacing` metres."""
        stretches = (self.travel(np.diff(path, axis=0)).cumsum() / spacing).astype(int)
        return np.unique([0, *np.flatnonzero(np.diff(stretches, prepend=0)) + 1, len(path) - 1])

    def filled(self, path: Array) -> Array:
        """A (points, joints) `path`, with poses put between any that are too far apart to check."""
        counts = np.ceil(self.travel(np.diff(path, axis=0)) / (RESOLUTION / 2)).astype(int)
        before = np.repeat(np.arange(len(counts)), counts)
        share = (np.arange(len(before)) + 1 - (counts.cumsum() - counts)[before]) / counts[before]
        return np.vstack([path[0], path[before] + share[:, None] * np.diff(path, axis=0)[before]])

    def within_limits(self, poses: Array, gradients: Array) -> Array:
        """`gradients`, with 0 for each joint that a limit stops from helping in `poses`.

        Both are (..., joints).
        """
        lower, upper = self._limits
        return gradients * np.where(gradients > 0, poses < upper - 0.005, poses > lower + 0.005)

    def separate(self, pose: Array, free: np.ndarray | None = None) -> Array:
        """Push one pose clear, and within the joint limits, by a small change.

        Args:
            pose: (joints,) radians.
            free: (joints,) a mask of those that may change. By default all may.

        Returns:
            (joints,) radians. A part that is caught deep in the body may still overlap it.
        """
        compliance = self.compliance if free is None else self.compliance * free
        pose = np.clip(pose, *self._limits)
        for _ in range(12):
            near = self.contacts(pose[None], RESOLUTION / 3)
            gradients = self.within_limits(pose, near.gradients)
            helped = gradients**2 @ compliance > DAMPING
            if not (near.room[helped] < -SLACK / 2).any():
                break
            # Deep inside a part, its shapes disagree about the way out. The deepest decides.
            helped &= (gradients * compliance) @ gradients[helped][near.room[helped].argmin()] >= (
                0 if near.room[helped].min() < -RESOLUTION / 2 else -np.inf
            )
            step = separating_step(gradients[helped], -near.room[helped], compliance, DAMPING)
            pose = np.clip(pose + step * _MAX_PUSH / max(abs(step).max(), _MAX_PUSH), *self._limits)
        return pose


def _cross(a: Array, b: Array) -> Array:
    """As `np.cross`, whose overhead is most of the time that a single pose takes."""
    return a[..., [1, 2, 0]] * b[..., [2, 0, 1]] - a[..., [2, 0, 1]] * b[..., [1, 2, 0]]


def _levers(model: mujoco.MjModel, dynamics: Dynamics, limits: Array) -> Array:
    """(joints,) m/rad: how fast each moves the farthest link, in three poses out of four."""
    poses = np.random.default_rng(0).uniform(limits[0], limits[1], (16, int(model.njnt)))
    positions, _, axes = dynamics.poses(poses)
    offsets = positions[:, :, None] - positions[:, None, model.jnt_bodyid]
    speeds = np.linalg.norm(_cross(axes[:, None], offsets), axis=-1) * dynamics.moves
    dynamics.pose(model.qpos0)
    return np.quantile(speeds.max(axis=1), 0.75, axis=0) + _HAND


def _make_solid(
    spec: mujoco.MjSpec, drawn: mujoco.MjModel, zero: Dynamics, shape: BodyShape, keep_out: bool
) -> mujoco.MjModel:
    """Turn on the contacts of `spec`, which is `drawn` as yet, and add the capsules."""
    solid = set()
    for geom in spec.geoms:
        if drawn.geom_aabb[geom.id, 3:].min() > _FLAT:
            solid.add(body := int(drawn.geom_bodyid[geom.id]))
            geom.contype, geom.conaffinity = _SOLID, _SOLID if shape.swinging[body] else 0
    stand_ins = shape.stand_ins()
    volumes, balls = shape.keep_out() if keep_out else ([], [])
    typed = [(c, _SOLID, _SOLID if shape.swinging[c.body] else 0) for c in stand_ins]
    typed += [(c, _KEEP_OUT, 0) for c in volumes] + [(c, 0, _KEEP_OUT) for c in balls]
    for capsule, kind, meets in typed:
        _add_capsule(spec.body(drawn.body(capsule.body).name), zero, capsule, kind, meets)
    solid = {body for body in solid | {c.body for c in stand_ins} if shape.limbs[body]}
    links = {int(drawn.body_weldid[body]) for body in solid}
    for link in links:
        neighbour = [0, *(body for body in lineage(drawn, link)[:-1] if body in links)][-1]
        sides = ([b for b in solid if drawn.body_weldid[b] == each] for each in (link, neighbour))
        for first, second in itertools.product(*sides):
            spec.add_exclude(bodyname1=drawn.body(first).name, bodyname2=drawn.body(second).name)
    for mesh in spec.meshes:
        mesh.maxhullvert = _HULL_VERTICES
    one_contact = getattr(mujoco.mjtDisableBit, "mjDSBL_MULTICCD", 0)  # older ones default to it
    spec.option.disableflags = int(mujoco.mjtDisableBit.mjDSBL_FILTERPARENT) | int(one_contact)
    spec.option.enableflags = int(mujoco.mjtEnableBit.mjENBL_OVERRIDE)  # one margin for all
    spec.option.ccd_tolerance = 1e-5
    return spec.compile()


def _add_capsule(
    body: mujoco.MjsBody, zero: Dynamics, capsule: Capsule, kind: int, meets: int
) -> None:
    start, end = (capsule.ends - zero.positions[capsule.body]) @ zero.rotations[capsule.body]
    geom = body.add_geom(size=[capsule.radius, 0, 0], contype=kind, conaffinity=meets, density=0)
    if np.linalg.norm(end - start) < 1e-4:
        geom.pos = start
    else:
        geom.type, geom.fromto = mujoco.mjtGeom.mjGEOM_CAPSULE, [*start, *end]
