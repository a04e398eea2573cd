"""For colcon. `pip install` uses the pyproject.toml at the root of the checkout."""

from pathlib import Path

from setuptools import setup

NAME = "primitive_learning"
NODES = [f.stem for f in Path(NAME, "nodes").glob("*.py") if b"\ndef main(" in f.read_bytes()]

setup(
    name=NAME,
    version="0.1.0",
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
    ],
    entry_points={"console_scripts": [f"{node} = {NAME}.nodes.{node}:main" for node in NODES]},
)
