"""For colcon. `pip install` uses the pyproject.toml at the root of the checkout."""

from setuptools import setup

NAME = "primitive_io"

setup(
    name=NAME,
    version="0.1.0",
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
    ],
)
