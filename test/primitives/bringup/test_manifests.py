"""What the package.xml files and the pip list declare, against what the code imports."""

import ast
import re
import sys
from importlib.metadata import packages_distributions, version
from xml.etree import ElementTree

import pytest

from primitives.bringup.installed import GAZEBO_PACKAGES, RVIZ_PACKAGES
from support import ROOT

PACKAGES = sorted(setup.parent.name for setup in ROOT.glob("src/*/setup.py"))
ROSDEP_KEYS = {"PIL": "python3-pil"}


def declared(package):
    manifest = ElementTree.parse(ROOT / "src" / package / "package.xml")
    return {element.text for element in manifest.iter("exec_depend")}


def imported(package):
    names = set()
    for file in (ROOT / "src" / package / package).rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                names.add(node.module)
    return {name.partition(".")[0] for name in names} - {package, *sys.stdlib_module_names}


@pytest.mark.parametrize("package", PACKAGES)
def test_every_import_comes_from_rosdep_or_the_pip_list(package):
    listed = (ROOT / "packaging/requirements-ros.txt").read_text()
    from_pip = {name.lower() for name in re.findall(r"^[\w-]+", listed, re.M)}
    distributions = packages_distributions()
    undeclared = [
        module
        for module in imported(package)
        if not {module, ROSDEP_KEYS.get(module, f"python3-{module}")} & declared(package)
        and not {name.lower() for name in distributions.get(module, [module])} & from_pip
    ]
    assert not undeclared


def test_what_the_launch_files_start_is_declared():
    assert {*GAZEBO_PACKAGES, *RVIZ_PACKAGES} <= declared("primitives")


def test_one_version_everywhere():
    versions = {ElementTree.parse(m).findtext("version") for m in ROOT.glob("src/*/package.xml")}
    for setup in ROOT.glob("src/*/setup.py"):
        versions |= set(re.findall(r'version="(.*)"', setup.read_text()))
    assert versions == {version("primitives")}


def test_the_image_installs_the_dependencies_of_every_package():
    copied = re.findall(
        r"^COPY (\S+/package\.xml) ", (ROOT / "docker/Dockerfile").read_text(), re.M
    )
    assert {ROOT / manifest for manifest in copied} == set(ROOT.glob("src/*/package.xml"))
