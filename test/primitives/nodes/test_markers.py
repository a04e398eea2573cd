"""What RViz is given to draw."""

import numpy as np
import pytest
import yaml
from sensor_msgs.msg import JointState
from visualization_msgs.msg import Marker, MarkerArray

from primitive_core import human
from primitive_core.vocabulary import builtin_library, defensive_posture
from primitive_msgs.msg import Beliefs
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import angles_message, from_point
from primitives.runner.graph import describe_graph
from primitives.runner.processes import NodeProcesses
from support import ROOT


@pytest.mark.graph
def test_the_person_and_the_rest_of_a_likely_jab_are_on_rvizs_topic(probe):
    rviz = yaml.safe_load((ROOT / "config/primitives.rviz").read_text())["Visualization Manager"]
    [topic] = [display["Topic"]["Value"] for display in rviz["Displays"] if "Topic" in display]
    drawn = probe.collect(MarkerArray, topic, qos.LATEST)
    angles = probe.create_publisher(JointState, "human/joint_states", qos.STREAM)
    beliefs = probe.create_publisher(Beliefs, "primitive_beliefs", qos.STREAM)
    jab = builtin_library()["jab"]

    def draw(probability, action):
        belief = Beliefs(names=["jab"], probabilities=[probability], phases=[jab.apex])
        belief.mixing = jab.typical_mixing.tolist()
        beliefs.publish(belief)
        angles.publish(angles_message(0.0, human.JOINTS, defensive_posture()))
        markers = drawn[-1].markers if drawn else []
        return len(markers) == 2 and markers[1].action == action and markers

    with NodeProcesses(describe_graph({"markers": True}, only=["markers"])):
        probe.wait_ready(["markers"])
        person, path = probe.wait(lambda: draw(0.9, Marker.ADD))
        probe.wait(lambda: draw(0.1, Marker.DELETE))
    assert person.header.frame_id == rviz["Global Options"]["Fixed Frame"]
    assert path.header.frame_id == person.header.frame_id and path.pose == person.pose
    lowest = min(point.z for point in person.points) + person.pose.position.z
    assert lowest == pytest.approx(0.07)  # an ankle, above the floor
    pelvis = from_point(person.points[0])
    guard = human.landmark_positions(defensive_posture())[human.LANDMARKS.index(jab.effector)]
    assert min(np.linalg.norm(from_point(point) - pelvis - guard) for point in person.points) < 1e-6
    np.testing.assert_allclose(from_point(path.points[0]) - pelvis, jab.target(), atol=0.01)
    np.testing.assert_allclose(from_point(path.points[-1]) - pelvis, guard, atol=0.01)
