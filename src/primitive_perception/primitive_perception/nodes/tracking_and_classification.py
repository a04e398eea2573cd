"""Both nodes in one process, so that a frame reaches the recogniser without waking another."""

from primitive_perception.nodes.classification import ClassificationNode
from primitive_perception.nodes.tracking import Tracking
from primitive_ros.nodes import scheduling
from primitive_ros.nodes.spinning import spin


def main() -> None:
    """Run the nodes until they are stopped."""
    spin([Tracking, ClassificationNode], scheduling.PERCEPTION)


if __name__ == "__main__":
    main()
