"""Finding the meshes of a URDF. One that is missing is left out, with a warning."""

import os
from pathlib import Path
from xml.etree.ElementTree import Element


def find_meshes(robot: Element, path: Path, notes: list[str]) -> None:
    """Give each mesh an absolute path, or else drop it.

    Args:
        robot: The <robot>, which is changed.
        path: Its file, near which meshes are sought.
        notes: Warnings are added to this.
    """
    missing = set()
    for link in robot.findall("link"):
        for mesh in link.iter("mesh"):
            name = mesh.get("filename", "")
            if found := next(filter(os.path.isfile, _candidates(name, path.absolute())), None):
                mesh.set("filename", f"file://{found}")
            else:
                missing.add(name)
    if missing:
        drop_meshes(robot, missing)
        notes.append(
            f"{path}: {len(missing)} meshes were not found and are left out, "
            f"such as {min(missing)!r}"
        )


def drop_meshes(robot: Element, filenames: set[str]) -> None:
    """Remove from `robot` each visual and collision element that uses one of `filenames`."""
    for link in robot.findall("link"):
        for shape in list(link):
            if any(mesh.get("filename", "") in filenames for mesh in shape.iter("mesh")):
                link.remove(shape)


def _candidates(name: str, urdf: Path) -> list[Path]:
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
