"""Handing messages over within a process, beside real DDS."""

import pytest
from geometry_msgs.msg import PointStamped

from primitive_ros.nodes import qos
from primitive_ros.nodes.intra_process import IntraProcess
from primitive_ros.nodes.stamps import to_header

pytestmark = pytest.mark.graph


def stamped(second):
    return PointStamped(header=to_header(second, "map"))


def seconds(messages):
    return [message.header.stamp.sec for message in messages]


def test_a_message_is_heard_at_once_and_only_once_and_others_hear_it_too(probe, node):
    local, heard = IntraProcess(), []
    local.subscribe(node, PointStamped, "points", heard.append)
    outside = probe.collect(PointStamped, "points", qos.STREAM)
    own = node.create_publisher(PointStamped, "points", qos.STREAM)
    probe.wait(lambda: own.get_subscription_count() == 2)
    for second in (1, 2, 2, 3):
        local.publish(own, stamped(second))
    assert seconds(heard) == [1, 2, 2, 3]
    own.publish(stamped(1))  # as any other publisher would, with a stamp that has been used
    probe.wait(lambda: len(heard) >= 5 and len(outside) >= 5)
    assert seconds(heard) == seconds(outside) == [1, 2, 2, 3, 1]


def test_nothing_is_handed_to_a_node_that_listens_to_another_topic(probe, node):
    local, heard = IntraProcess(), []
    local.subscribe(node, PointStamped, "filtered", heard.append)
    outside = probe.collect(PointStamped, "raw", qos.STREAM)
    own = node.create_publisher(PointStamped, "raw", qos.STREAM)
    probe.wait(own.get_subscription_count)
    local.publish(own, stamped(1))
    probe.wait(lambda: outside)
    assert not heard
