import pytest

from primitive_ros.nodes.node import Node


@pytest.fixture
def node(probe):
    node = Node("listener")
    probe.executor.add_node(node)
    yield node
    probe.executor.remove_node(node)
    probe.pause(0.01)
    node.destroy_node()
