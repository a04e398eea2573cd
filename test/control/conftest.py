import pytest

from primitive_control.model.robot import load_robot
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core.vocabulary import builtin_library
from primitives.robots import find_robot


@pytest.fixture(scope="session")
def humanoid():
    return load_robot(find_robot())


@pytest.fixture(scope="session")
def ares():
    return load_robot(find_robot("ares"))


@pytest.fixture(scope="session")
def g1(data):
    return load_robot(data / "robots/g1_29dof_rev_1_0.urdf")


@pytest.fixture
def robot(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def rehearsal(humanoid):
    return Rehearsal(humanoid, builtin_library())
