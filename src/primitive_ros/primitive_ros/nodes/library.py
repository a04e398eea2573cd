"""The library that a node works from: a file at first, then whatever is taught."""

import array
from collections.abc import Callable

from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.library_file import library_from_bytes, library_to_bytes
from primitive_core.vocabulary import open_library
from primitive_msgs.msg import Library as LibraryMessage
from primitive_ros.nodes import qos
from primitive_ros.nodes.memory import return_free_memory
from primitive_ros.nodes.node import Node

TOPIC = "library"


def library_message(library: Library) -> LibraryMessage:
    """Make the message for the library topic.

    Args:
        library: Sent as the bytes of its file.
    """
    return LibraryMessage(data=array.array("B", library_to_bytes(library)))


def follow_library(node: Node, changed: Callable[[Library], None]) -> Library:
    """Declare the `library` parameter, and subscribe to the library topic.

    Args:
        node: The node that works from the library.
        changed: Called with each library that is published later.

    Returns:
        The library that the parameter names.
    """

    def receive(message: LibraryMessage) -> None:
        try:
            changed(library_from_bytes(bytes(message.data), f"the {TOPIC} topic"))
        except InputError as error:
            node.get_logger().error(str(error))
            node.health.fault("refused libraries")
        return_free_memory()

    path = node.parameter("library", "", "Library file. Empty for the built-in vocabulary.")
    node.create_subscription(LibraryMessage, TOPIC, receive, qos.LATCHED)
    return open_library(path)
