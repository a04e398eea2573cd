"""The page's 3D scene: the person and their ghost, the robot, and the target."""

import numpy as np
import viser
from scipy.spatial.transform import Rotation

from primitive_core import human
from primitive_core.arrays import Array
from primitives.view import palette
from primitives.view.figure import PERSON_POSITION, ROBOT_POSITION, Figure, Poses
from primitives.view.floor import GRID, support_part
from primitives.view.ghost import Ghost
from primitives.view.person import PersonFigure
from primitives.view.robot import RobotFigure

_STILL = 5e-4  # a part that has moved less than this is not sent again
_LIMB, _MOVES = 0.25, 0.12  # metres: a ghost limb is drawn if a point so far down it moves so far


class Scene:
    """The figures in the page.

    Args:
        server: Whose scene they join.
        robot: The robot's figure.

    Attributes:
        target: A handle that the user drags. Its position is in the robot's base frame.
    """

    def __init__(self, server: viser.ViserServer, robot: RobotFigure) -> None:
        scene = server.scene
        server.initial_camera.position = (4.3, -1.5, 1.7)
        server.initial_camera.look_at = (0.3, 0.5, 1.0)  # which leaves room for the windows
        server.initial_camera.fov = np.radians(45)
        _add_room(scene)
        for name, place in (("/person", PERSON_POSITION), ("/robot", ROBOT_POSITION)):
            scene.add_frame(name, show_axes=False, position=place)
        self._figure, self._robot_figure = PersonFigure(), robot
        self._person = _FigureMeshes(scene, "/person/body", self._figure)
        self._ghost = _FigureMeshes(scene, "/person/ghost", self._figure, palette.GHOST, 0.45)
        self._replay = _FigureMeshes(scene, "/person/replay", self._figure, palette.REPLAY)
        self._robot = _FigureMeshes(scene, "/robot/body", robot)
        self._path = scene.add_line_segments(
            "/person/path", np.zeros((1, 2, 3)), palette.GHOST, thickness=0.012, visible=False
        )
        area = support_part(np.zeros((4, 2)))
        self._support = scene.add_mesh_simple(
            "/robot/support",
            area.vertices,
            area.faces,
            color=area.colour,
            side="double",
            cast_shadow=False,
            receive_shadow=False,
            visible=False,
        )
        scene.add_frame("/robot/base", show_axes=False, position=robot.base)
        self.target = scene.add_transform_controls(
            "/robot/base/target", scale=0.22, disable_rotations=True, depth_test=False
        )
        scene.add_icosphere("/robot/base/target/ball", 0.035, palette.TARGET)
        self.show_robot(np.full(len(robot.joints), np.nan))

    def show_robot(
        self, angles: Array, base: Array | None = None, support: Array | None = None
    ) -> None:
        """Draw the robot.

        Args:
            angles: (robot.joints,) radians.
            base: (7,) x, y, z, qw, qx, qy, qz of a free-standing robot's base, in a world whose
                floor is at z = 0. None for a fixed base.
            support: (corners, 2) its support polygon in that world, with the corners in order.
        """
        self._robot.show(self._robot_figure.pose(angles, base))
        self._support.visible = support is not None and len(support) > 0
        if support is not None and len(support):
            area = support_part(support.round(3))
            if not np.array_equal(area.faces, self._support.faces):
                self._support.faces = area.faces.astype(np.uint32)
            self._support.vertices = area.vertices

    def show_person(self, angles: Array, ghost: Ghost | None) -> None:
        """Draw the live person.

        Args:
            angles: (human.JOINTS,) radians, NaN where untracked.
            ghost: What they are expected to do next. Only its limbs that will move are drawn.
        """
        rotations, positions = self._figure.pose(angles)
        self._replay.hide()
        self._person.show((rotations, positions))
        pelvis = positions[human.LIMBS.index("torso")]
        if ghost is None or np.isnan(pelvis).any():
            self._hide_ghost()
            return
        future = self._figure.pose(ghost.angles, imagined=True)
        tips = [at - _LIMB * turn[..., 2] for turn, at in (future, (rotations, positions))]
        future[1][~(np.linalg.norm(tips[0] - tips[1], axis=1) > _MOVES)] = np.nan
        self._ghost.show(future)
        path = ghost.path + pelvis
        self._path.points, self._path.visible = np.stack([path[:-1], path[1:]], axis=1), True

    def show_replay(self, angles: Array) -> None:
        """Draw (human.JOINTS,) `angles`, in radians, in place of the live person and in blue."""
        self._person.hide()
        self._hide_ghost()
        self._replay.show(self._figure.pose(angles))

    def _hide_ghost(self) -> None:
        self._ghost.hide()
        self._path.visible = False


def _add_room(scene: viser.SceneApi) -> None:
    """Plain lights and a floor of lines. Shadows and reflections stall a browser with no GPU."""
    scene.configure_environment_map(None)
    scene.configure_default_lights(enabled=False, cast_shadow=False)
    scene.add_light_hemisphere(
        "/sky", ground_color=(150, 150, 160), intensity=1.8, position=(0, 0, 5)
    )
    scene.add_light_directional("/sun", intensity=1.8, position=(4, -2, 4))
    scene.add_line_segments("/floor", GRID, palette.NEUTRAL, thickness=0.003)


class _FigureMeshes:
    """A figure's parts in the scene."""

    def __init__(
        self,
        scene: viser.SceneApi,
        name: str,
        figure: Figure,
        colour: palette.Colour | None = None,
        opacity: float | None = None,
    ) -> None:
        self._handles = [
            scene.add_mesh_simple(
                f"{name}/{index}",
                part.vertices,
                part.faces,
                color=colour or part.colour,
                opacity=opacity,
                cast_shadow=False,
                receive_shadow=False,
                visible=False,
            )
            for index, part in enumerate(figure.parts)
        ]
        self._shown = np.full((len(self._handles), 7), np.inf)

    def show(self, poses: Poses) -> None:
        rotations, positions = poses
        wxyz = Rotation.from_matrix(rotations).as_quat()[:, [3, 0, 1, 2]]
        wanted = np.nan_to_num(np.hstack([wxyz, positions]), nan=1e9)
        for index in np.flatnonzero(np.abs(wanted - self._shown).max(axis=1) > _STILL):
            handle, self._shown[index] = self._handles[index], wanted[index]
            visible = not np.isnan(positions[index]).any()
            if visible:
                handle.wxyz, handle.position = wxyz[index], positions[index]
            if handle.visible != visible:
                handle.visible = visible

    def hide(self) -> None:
        if np.isfinite(self._shown).any():
            self._shown[:] = np.inf
            for handle in self._handles:
                handle.visible = False
