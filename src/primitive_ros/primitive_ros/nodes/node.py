"""The base of every node: described parameters, tolerant subscriptions and diagnostics."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, ClassVar, TypeVar

import rclpy.node
from diagnostic_msgs.msg import DiagnosticArray
from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor
from rclpy.clock import Clock, ClockType
from rclpy.event_handler import PublisherEventCallbacks, SubscriptionEventCallbacks
from rclpy.exceptions import ParameterException
from rclpy.qos import QoSPolicyKind, ReliabilityPolicy
from rclpy.subscription import Subscription

from primitive_core.errors import InputError, unknown_name
from primitive_ros.nodes import qos
from primitive_ros.nodes.health import Health
from primitive_ros.nodes.polling import polled, waiting

DIAGNOSTICS_PERIOD, BATCH_PERIOD = 0.5, 0.04  # seconds
LISTENERS = "subscribers of "  # prefix of the diagnostic key that counts a topic's subscribers
TOPICS_HEARD = "topics subscribed to"

_PROMPTLY = 0.02  # seconds from a change in a node's connections to its report
_DOZE_AFTER, _DOZE = 25, 0.2  # empty batches in a row; seconds between the batches after them

T = TypeVar("T")


class Node(rclpy.node.Node):
    """A node that reports its `health` on /diagnostics.

    Args:
        name: The node's name.
        options: As for rclpy's Node.
    """

    #: The one that was made last, even if its own constructor then failed.
    newest: ClassVar[Node | None] = None

    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(name, **options)
        Node.newest = self
        self.health = Health()
        self._prompt = self.wall_timer(_PROMPTLY, self._publish_diagnostics)
        self._diagnostics = super().create_publisher(DiagnosticArray, "diagnostics", qos.EVENTS)
        self._housekeeping = list(self.publishers)
        self.wall_timer(DIAGNOSTICS_PERIOD, self._publish_diagnostics)

    @property
    def subscriptions(self) -> Iterator[Subscription]:
        """Those that the executor is to serve."""
        return (each for each in super().subscriptions if each.callback is not polled)

    def parameter(
        self,
        name: str,
        default: T,
        description: str,
        *,
        within: tuple[T, T] | None = None,
        choices: Sequence[str] = (),
    ) -> T:
        """Declare a read-only parameter, and return its value.

        Args:
            name: The parameter's name.
            default: Also sets its type.
            description: For `ros2 param describe`.
            within: The lowest and the highest value of a number.
            choices: The values that a string may have.

        Raises:
            InputError: The user's value has the wrong type, or is out of range.
        """
        descriptor = ParameterDescriptor(description=description, read_only=True)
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

    def create_publisher(self, *arguments: Any, **options: Any) -> Any:
        """As rclpy's, but a new subscriber is reported at once, since a graph's start waits for it.

        Args:
            arguments, options: As for rclpy.
        """
        if hasattr(self, "_prompt"):  # rclpy makes some of its own first
            events = PublisherEventCallbacks(matched=lambda _: self._prompt.reset())
            options.setdefault("event_callbacks", events)
        return super().create_publisher(*arguments, **options)

    def create_service(self, kind: type, name: str, callback: Any, **options: Any) -> Any:
        """As rclpy's, but a coroutine is run as a task, which replies when it is done.

        The events executors of rclpy before 7.1.11, and of 9.0 to 9.1.1, crash on a coroutine.

        Args:
            kind: The service's class.
            name: The service's name.
            callback: Takes the request and an empty response, and returns the response.
            options: As for rclpy.
        """
        if not inspect.iscoroutinefunction(callback):
            return super().create_service(kind, name, callback, **options)
        service = super().create_service(kind, name, lambda *call: call, **options)
        send_response = service.send_response

        async def serve(call: tuple[Any, Any], header: Any) -> None:
            send_response(await callback(*call), header)

        service.send_response = lambda call, header: self.executor.create_task(serve, call, header)
        return service

    def wall_timer(self, period: float, callback: Callable[[], None]) -> Any:
        """Make a timer that keeps firing when simulated time stops.

        Args:
            period: In seconds.
            callback: Called once a period.
        """
        fire: Any = partial(callback)
        fire.__signature__ = inspect.Signature()  # or the executor works it out at every tick
        return self.create_timer(period, fire, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def subscribe_stream(
        self,
        kind: type,
        topic: str,
        callback: Callable[[Any], None],
        *,
        raw: bool = False,
        batched: bool = False,
    ) -> None:
        """Subscribe reliably, so that no frame is lost, until a best-effort publisher appears.

        A reliable subscription hears nothing from such a publisher, so it is then replaced.

        Args:
            kind: The message class.
            topic: The topic's name.
            callback: Called with each message.
            raw: The callback takes the bytes of a message.
            batched: The messages wait, for `BATCH_PERIOD`, and are handled together. The first
                after a silence may wait longer.
        """
        subscribe = partial(
            self.create_subscription, kind, topic, polled if batched else callback, raw=raw
        )
        events = SubscriptionEventCallbacks(incompatible_qos=lambda event: mismatched(event))
        subscription = subscribe(qos.STREAM, event_callbacks=events)

        empty = 0

        def catch_up() -> None:
            nonlocal empty
            empty += 1
            for message in waiting(subscription):
                empty = 0
                callback(message)

        def take_batch() -> None:
            catch_up()
            if empty in (0, _DOZE_AFTER):
                batches.timer_period_ns = int(1e9 * (_DOZE if empty else BATCH_PERIOD))

        def mismatched(event: Any) -> None:
            if event.last_policy_kind == QoSPolicyKind.RELIABILITY:
                timer = self.wall_timer(0.001, lambda: replace(timer))

        def replace(timer: Any) -> None:  # from a timer, since the event is the subscription's own
            nonlocal subscription
            timer.cancel()
            if subscription.qos_profile.reliability == ReliabilityPolicy.RELIABLE:
                catch_up()
                self.destroy_subscription(subscription)
                subscription = subscribe(qos.LOSSY_STREAM)

        if batched:
            batches = self.wall_timer(BATCH_PERIOD, take_batch)

    def _publish_diagnostics(self) -> None:
        self._prompt.cancel()
        for publisher in self.publishers:
            if publisher not in self._housekeeping and qos.needs_listeners(publisher.qos_profile):
                count = publisher.get_subscription_count()
                self.health.values[LISTENERS + publisher.topic_name] = count
        self.health.values[TOPICS_HEARD] = len({each.topic_name for each in super().subscriptions})
        message = DiagnosticArray(status=[self.health.report(self.get_fully_qualified_name())])
        message.header.stamp = self.get_clock().now().to_msg()
        self._diagnostics.publish(message)
