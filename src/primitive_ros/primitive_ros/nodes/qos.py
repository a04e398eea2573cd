"""Quality of service, by kind of topic. Every queue is bounded."""

from rclpy.duration import Duration
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

#: Frames of a sensor: none may be lost to a short stall. Two seconds at 240 Hz.
STREAM = QoSProfile(depth=480, reliability=ReliabilityPolicy.RELIABLE)
LOSSY_STREAM = QoSProfile(depth=480, reliability=ReliabilityPolicy.BEST_EFFORT)
#: State of which only the newest value counts. As a subscription it matches any publisher.
LATEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
#: Things that happen now and then.
EVENTS = QoSProfile(depth=100, reliability=ReliabilityPolicy.RELIABLE)
#: For publishing events that move the robot: one that a broken link holds up is not sent late.
PERISHABLE = QoSProfile(
    depth=EVENTS.depth, reliability=ReliabilityPolicy.RELIABLE, lifespan=Duration(seconds=1)
)
#: A value that a node which starts later must still get.
LATCHED = QoSProfile(
    depth=1, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.TRANSIENT_LOCAL
)
#: For subscribing to /tf, from any publisher, and to /tf_static.
TF = QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT)
TF_STATIC = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def needs_listeners(profile: QoSProfile) -> bool:
    """Whether no message may be lost, yet a subscriber that is matched late would miss some.

    Args:
        profile: A publisher's.
    """
    reliable = profile.reliability == ReliabilityPolicy.RELIABLE
    return bool(reliable and profile.durability != DurabilityPolicy.TRANSIENT_LOCAL)
