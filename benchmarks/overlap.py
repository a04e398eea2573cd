"""How far a robot's parts overlap, judged by MuJoCo's contacts on the shapes in its URDF.

Nothing here uses the collision model that the planner and the guard work with.
"""

import copy
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import mujoco
import numpy as np

from benchmarks.report import DATA

G1 = "g1_description/urdf/g1_29dof_rev_1_0.urdf"
CACHE = Path.home() / ".cache/primitives-benchmarks"


def g1_with_meshes(fetch=True):
    """The URDF of the Unitree G1 (BSD-3) beside its meshes, or None if absent and not fetched.

    They come once from the wheel of example-robot-data, of which 24 MB are kept. It is not
    installed, since its dependencies would replace NumPy.
    """
    for folder in (DATA / "robots", CACHE):
        if (folder / G1).exists():
            return folder / G1
    if not fetch:
        return None
    CACHE.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=CACHE) as target:
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", target]
        subprocess.run([*pip, "example-robot-data"], check=True)
        shutil.move(next(Path(target).rglob("g1_description")), CACHE)
    return CACHE / G1


class Judge:
    """Every visual and collision shape of a robot, each as its convex hull.

    Two shapes do not count if they are made to overlap: if they are on neighbouring links of one
    limb or of the trunk, or if they touch with every joint at zero. An upper arm against the
    chest, and a thigh against the belly, do count.
    """

    def __init__(self, robot):
        tree = ElementTree.fromstring(robot.urdf)
        for element in list(tree):
            if element.tag not in ("link", "joint"):
                tree.remove(element)
        for link in tree.findall("link"):
            solid = {mesh.get("filename") for mesh in link.iterfind("collision//mesh")}
            for visual in link.findall("visual"):
                link.remove(visual)
                if not solid & {mesh.get("filename") for mesh in visual.iter("mesh")}:
                    shape = ElementTree.SubElement(link, "collision")
                    shape.extend(copy.copy(part) for part in visual if part.tag != "material")
        for mesh in tree.iter("mesh"):
            mesh.set("filename", mesh.get("filename").removeprefix("file://"))
        settings = {"fusestatic": "false", "strippath": "false", "balanceinertia": "true"}
        settings |= {"boundmass": "1e-4", "boundinertia": "1e-8"}
        ElementTree.SubElement(ElementTree.SubElement(tree, "mujoco"), "compiler", settings)
        spec = mujoco.MjSpec.from_string(ElementTree.tostring(tree, encoding="unicode"))
        spec.option.disableflags |= mujoco.mjtDisableBit.mjDSBL_FILTERPARENT
        self.model = model = spec.compile()
        assert tuple(model.joint(joint).name for joint in range(model.njnt)) == robot.joints

        # Bodies whose every pair of shapes is left out need not be looked at, which saves time.
        links = model.body_weldid[model.geom_bodyid]
        self.counts = links[:, None] != links
        limbs = [
            self._line(model.body(robot.links[role]).id)
            for role in robot.links
            if role.endswith(("elbow", "knee"))
        ]
        trunk = {*self._line(model.body(robot.links["torso"]).id)}
        trunk |= {body for a in limbs for b in limbs if a is not b for body in {*a} & {*b}}
        for link in set(links) - {0}:
            parent = ([0] + [body for body in self._line(link)[:-1] if body in links])[-1]
            if not (parent in trunk and link not in trunk and any(link in limb for limb in limbs)):
                self.counts[np.ix_(links == link, links == parent)] = False
        self.data = mujoco.MjData(model)
        model.opt.enableflags |= mujoco.mjtEnableBit.mjENBL_OVERRIDE
        model.opt.o_margin = 0.001
        geoms, _ = self._contacts(model.qpos0)
        self.counts[tuple(geoms.T)] = self.counts[tuple(geoms.T[::-1])] = False
        self.counts &= self.counts.T
        owners = model.geom_bodyid
        for first in set(owners):
            for second in set(owners[owners > first]):
                if not self.counts[np.ix_(owners == first, owners == second)].any():
                    names = model.body(first).name, model.body(second).name
                    spec.add_exclude(bodyname1=names[0], bodyname2=names[1])
        self.model = spec.compile()
        self.data = mujoco.MjData(self.model)

    def overlap(self, poses):
        """The deepest overlap in (poses, joints), in metres, and its two links, or (0, None)."""
        deepest, where = 0.0, None
        for pose in poses:
            geoms, distances = self._contacts(pose)
            depths = -distances * self.counts[tuple(geoms.T)]
            if depths.max(initial=0) > deepest:
                bodies = self.model.geom_bodyid[geoms[depths.argmax()]]
                deepest, where = float(depths.max()), tuple(self.model.body(b).name for b in bodies)
        return deepest, where

    def gap(self, poses, first, second):
        """The least distance in metres over (poses, joints) between two links, such as hands.

        Whatever hangs from them counts too.
        """
        model, least = self.model, 1.0
        lines = [self._line(body) for body in model.geom_bodyid]
        own, other = (
            np.flatnonzero([model.body_weldid[model.body(link).id] in line for line in lines])
            for link in (first, second)
        )
        for pose in poses:
            self.data.qpos[:] = pose
            mujoco.mj_kinematics(model, self.data)
            apart = (
                mujoco.mj_geomDistance(model, self.data, a, b, 1.0, None)
                for a in own
                for b in other
            )
            least = min(least, *apart)
        return least

    def _line(self, body):
        """A body and its ancestors, from the world outwards."""
        return [*self._line(self.model.body_parentid[body]), body] if body else [0]

    def _contacts(self, pose):
        self.data.qpos[:] = pose
        mujoco.mj_kinematics(self.model, self.data)
        mujoco.mj_collision(self.model, self.data)
        return self.data.contact.geom.copy(), self.data.contact.dist.copy()
