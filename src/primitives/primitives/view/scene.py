"""The page's 3D scene: the person and their ghost, the robot, and the target."""

import numpy as np
import viser
from scipy.spatial.transform import Rotation

from primitive_core import human
from primitive_core.arrays import Array
from primitives.view import palette
from primitives.view.figure import PERSON_POSITION, ROBOT_POSITION, Figure, Poses
from primitives.view.ghost import Ghost
from primitives.view.person import PersonFigure
from primitives.view.robot import RobotFigure

_STILL = 5e-4  # a part that has moved less than this is not sent again


class Scene:
    """The figures in the page.

    Attributes:
        target: A handle that the user drags. Its position is in the robot's base frame.
    """

    def __init__(self, server: viser.ViserServer, robot: RobotFigure) -> None:
        scene = server.scene
        server.initial_camera.position = (3.4, -1.5, 1.7)
        server.initial_camera.look_at = (0.15, 0.05, 0.95)
        server.initial_camera.fov = np.radians(45)
        _add_room(scene)
        for name, place in (("/person", PERSON_POSITION), ("/robot", ROBOT_POSITION)):
            scene.add_frame(name, show_axes=False, position=place)
        self._figure, self._robot_figure = PersonFigure(), robot
        self._person = _FigureMeshes(scene, "/person/body", self._figure)
        self._ghost = _FigureMeshes(scene, "/person/ghost", self._figure, ghostly=True)
        self._robot = _FigureMeshes(scene, "/robot/body", robot)
        self._path = scene.add_line_segments(
            "/person/path", np.zeros((1, 2, 3)), palette.GHOST, thickness=0.012, visible=False
        )
        scene.add_frame("/robot/base", show_axes=False, position=robot.base)
        self.target = scene.add_transform_controls(
            "/robot/base/target", scale=0.22, disable_rotations=True, depth_test=False
        )
        scene.add_icosphere("/robot/base/target/ball", 0.035, palette.TARGET)
        self.show_robot(np.full(len(robot.joints), np.nan))

    def show_robot(self, angles: Array) -> None:
        self._robot.show(self._robot_figure.pose(angles))

    def show_person(self, angles: Array, ghost: Ghost | None) -> None:
        """Only the ghost's limbs that will move are drawn."""
        rotations, positions = self._figure.pose(angles)
        self._person.show((rotations, positions))
        pelvis = positions[human.LIMBS.index("torso")]
        self._path.visible = ghost is not None and bool(np.isfinite(pelvis).all())
        if ghost is None:
            self._ghost.show((rotations, positions * np.nan))
            return
        ghost_rotations, ghost_positions = self._figure.pose(ghost.angles, imagined=True)
        ghost_positions += pelvis - ghost_positions[human.LIMBS.index("torso")]
        moved = np.linalg.norm(
            ghost_positions - 0.25 * ghost_rotations[..., 2] - positions + 0.25 * rotations[..., 2],
            axis=1,
        )
        ghost_positions[~(moved > 0.12)] = np.nan
        self._ghost.show((ghost_rotations, ghost_positions))
        path = ghost.path + np.nan_to_num(pelvis)
        self._path.points = np.stack([path[:-1], path[1:]], axis=1)


def _add_room(scene: viser.SceneApi) -> None:
    """Plain lights and a floor of lines. Shadows and reflections stall a browser with no GPU."""
    scene.configure_environment_map(None)
    scene.configure_default_lights(enabled=False, cast_shadow=False)
    scene.add_light_hemisphere(
        "/sky", ground_color=(150, 150, 160), intensity=1.8, position=(0, 0, 5)
    )
    scene.add_light_directional("/sun", intensity=1.8, position=(4, -2, 4))
    lines = np.array([[(x, -1.5, 0), (x, 1.5, 0)] for x in np.linspace(-1.5, 1.5, 7)])
    scene.add_line_segments(
        "/floor", np.concatenate([lines, lines[..., [1, 0, 2]]]), palette.NEUTRAL, thickness=0.003
    )


class _FigureMeshes:
    """A figure's parts in the scene."""

    def __init__(
        self, scene: viser.SceneApi, name: str, figure: Figure, ghostly: bool = False
    ) -> None:
        self._handles = [
            scene.add_mesh_simple(
                f"{name}/{index}",
                part.vertices,
                part.faces,
                color=palette.GHOST if ghostly else part.colour,
                opacity=0.45 if ghostly else None,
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
