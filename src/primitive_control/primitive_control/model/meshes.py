"""Finding the meshes of a URDF. They are only for drawing, so one that is lost is a warning."""

import logging
import os
from pathlib import Path
from xml.etree.ElementTree import Element


def find_meshes(robot: Element, path: Path) -> None:
    """Give each mesh of the URDF at `path` an absolute path, or else drop it."""
    missing = set()
    for link in robot.findall("link"):
        for mesh in link.iter("mesh"):
            name = mesh.get("filename", "")
            if found := next(filter(os.path.isfile, _places(name, path.absolute())), None):
                mesh.set("filename", f"file://{found}")
            else:
                missing.add(name)
    if missing:
        drop_meshes(robot, missing)
        logging.getLogger(__name__).warning(
            "%s: %d meshes were not found and will not be drawn, such as %r",
            *(path, len(missing), min(missing)),
        )


def drop_meshes(robot: Element, filenames: set[str]) -> None:
    """Remove each visual and collision element that uses one of these files."""
    for link in robot.findall("link"):
        for shape in list(link):
            if any(mesh.get("filename", "") in filenames for mesh in shape.iter("mesh")):
                link.remove(shape)


def _places(name: str, urdf: Path) -> list[Path]:
    """Where a mesh may be: in an installed package, or in or above the URDF's folder."""
    scheme, _, rest = name.rpartition("://")
    if scheme not in ("package", "model"):
        return [urdf.parent / rest]
    parts = Path(rest).parts
    shares = [Path(p, "share") for p in os.environ.get("AMENT_PREFIX_PATH", "").split(":") if p]
    shares += [Path(p) for p in os.environ.get("ROS_PACKAGE_PATH", "").split(":") if p]
    return [(share / rest).absolute() for share in shares] + [
        folder.joinpath(*parts[skip:]) for skip in range(len(parts)) for folder in urdf.parents[:4]
    ]
