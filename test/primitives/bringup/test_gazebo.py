"""The launch file in a real Gazebo, where one is installed. No strike gets a second try."""

import pytest
from std_msgs.msg import String

from benchmarks.gazebo import DISTURBANCES, launched
from primitive_ros.nodes import qos
from primitives.bringup.installed import missing_for_gazebo
from support.programs import ros2

pytestmark = [pytest.mark.graph, pytest.mark.timeout(900)]

WEARER = '<robot name="skeleton"><link name="world"/></robot>'


def test_every_strike_is_tracked_whatever_falls_behind(probe):
    """Someone else's URDF is on robot_description from the start, as Xsens's driver puts one."""
    ros2()
    if missing := missing_for_gazebo():
        pytest.skip(f"needs Gazebo and ros2_control; not installed: {', '.join(missing)}")
    probe.create_publisher(String, "robot_description", qos.LATCHED).publish(String(data=WEARER))
    with launched("simulator:=gazebo") as robot:
        for name, disturbance in DISTURBANCES.items():
            strikes, _ = robot.strikes(disturbance, repeats=1)
            worst = max(max(strike.from_reference, strike.from_plan) for strike in strikes)
            assert len(strikes) == 5 and worst <= (10 if name == "None" else 30), (name, strikes)
