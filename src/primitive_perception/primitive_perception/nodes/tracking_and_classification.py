"""Both nodes in one process, so that a frame reaches the recogniser without passing through DDS."""

from primitive_perception.nodes.classification import ClassificationNode
from primitive_perception.nodes.tracking import Tracking
from primitive_ros.nodes import scheduling
from primitive_ros.nodes.intra_process import IntraProcess
from primitive_ros.nodes.spinning import spin


def main() -> None:
    """Run the nodes until they are stopped."""
    local = IntraProcess()
    spin([lambda: Tracking(local), lambda: ClassificationNode(local)], scheduling.PERCEPTION)


if __name__ == "__main__":
    main()
