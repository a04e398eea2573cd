"""The base of every node: described parameters, tolerant subscriptions and diagnostics."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import rclpy.node
from diagnostic_msgs.msg import DiagnosticArray
from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor
from rclpy.clock import Clock, ClockType
from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.exceptions import ParameterException
from rclpy.qos import QoSPolicyKind

from primitive_core.errors import InputError, unknown_name
from primitive_ros.nodes import qos
from primitive_ros.nodes.health import Health

DIAGNOSTICS_PERIOD = 0.5
LISTENERS = "subscribers of "  # prefix of the diagnostic key that counts a topic's subscribers

T = TypeVar("T")


class Node(rclpy.node.Node):
    """A node that reports its `health` on /diagnostics. Setting `finished` ends its process."""

    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(name, **options)
        self.health = Health()
        self.finished = False
        self._diagnostics = self.create_publisher(DiagnosticArray, "diagnostics", qos.EVENTS)
        self.wall_timer(DIAGNOSTICS_PERIOD, self._report)

    def parameter(
        self,
        name: str,
        default: T,
        description: str,
        *,
        within: tuple[T, T] | None = None,
        choices: Sequence[str] = (),
        live: bool = False,
    ) -> T:
        """Declare a parameter and return its value. Unless `live`, it cannot be set later."""
        descriptor = ParameterDescriptor(description=description, read_only=not live)
        if within and isinstance(default, float):
            descriptor.floating_point_range = [
                FloatingPointRange(from_value=within[0], to_value=within[1])
            ]
        elif within:
            descriptor.integer_range = [IntegerRange(from_value=within[0], to_value=within[1])]
        if choices:
            descriptor.additional_constraints = f"one of: {', '.join(choices)}"
        try:
            value: T = self.declare_parameter(name, default, descriptor).value
        except ParameterException as error:
            raise InputError(f"parameter {name!r} of {self.get_name()}: {error}") from None
        if choices and value not in choices:
            raise unknown_name(name, str(value), choices)
        return value

    def wall_timer(self, period: float, callback: Callable[[], None]) -> Any:
        """A timer that keeps firing when simulated time stops."""
        return self.create_timer(period, callback, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def subscribe_stream(
        self, kind: type, topic: str, callback: Callable[[Any], None], *, raw: bool = False
    ) -> None:
        """Subscribe reliably, so that no frame is lost, until a best-effort publisher appears.

        A reliable subscription hears nothing from such a publisher, so it is then replaced.
        """
        replaced = False

        def mismatched(event: Any) -> None:
            nonlocal replaced
            if not replaced and event.last_policy_kind == QoSPolicyKind.RELIABILITY:
                replaced = True
                timer = self.wall_timer(0.001, lambda: replace(timer))

        def replace(timer: Any) -> None:
            if not timer.is_canceled():
                timer.cancel()
                self.destroy_subscription(reliable)
                self.create_subscription(kind, topic, callback, qos.LOSSY_STREAM, raw=raw)

        events = SubscriptionEventCallbacks(incompatible_qos=mismatched)
        reliable = self.create_subscription(
            kind, topic, callback, qos.STREAM, event_callbacks=events, raw=raw
        )

    def _report(self) -> None:
        for publisher in self.publishers:
            if publisher.qos_profile.depth == qos.STREAM.depth or (
                publisher.qos_profile.depth == qos.EVENTS.depth
                and publisher is not self._diagnostics
            ):
                count = publisher.get_subscription_count()
                self.health.values[LISTENERS + publisher.topic_name] = count
        message = DiagnosticArray(status=[self.health.report(self.get_fully_qualified_name())])
        message.header.stamp = self.get_clock().now().to_msg()
        self._diagnostics.publish(message)
