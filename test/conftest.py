"""Fixtures for every test. Tests stay on localhost, in a DDS domain of their own."""

import itertools
import os

import pytest
from hypothesis import HealthCheck, settings

from support import DATA

os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
os.environ.pop("ROS_STATIC_PEERS", None)

# Each of two workers has its own half of domains 20 to 99.
_WORKER = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
_DOMAINS = (20 + 40 * (_WORKER % 2) + n % 40 for n in itertools.count(os.getpid()))

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(scope="module", autouse=True)
def domain():
    """A fresh domain for each file, so that what a killed node leaves behind troubles no other."""
    os.environ["ROS_DOMAIN_ID"] = os.environ.get("PRIMITIVES_TEST_DOMAIN", str(next(_DOMAINS)))


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings."""
    if not (DATA / "precog").is_dir():
        pytest.skip(f"no recordings in {DATA}; `make data` fetches them")
    return DATA


@pytest.fixture
def probe():
    """A ROS node in this process, to talk to the nodes under test."""
    from support.probe import Probe

    with Probe() as node:
        yield node


@pytest.fixture
def read(tmp_path):
    """Save text or bytes, and read them as a recording. `mapping` is the text of that file."""
    from primitives import ReadOptions, read_recording

    def read(content, name="take.csv", mapping=None, **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        if mapping is not None:
            options["mapping"] = tmp_path / "mapping.yaml"
            options["mapping"].write_text(mapping)
        return read_recording(tmp_path / name, ReadOptions(**options))

    return read
