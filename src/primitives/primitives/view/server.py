"""A viser server that only this machine's browser, on the view's own page, can talk to."""

import asyncio
import contextlib
import io
import re
from http import HTTPStatus
from typing import Any

import viser
import websockets.asyncio.server

HOST = "127.0.0.1"
_LOOPBACK = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d+)?")


def start_server(port: int) -> viser.ViserServer:
    """Listen on loopback, at `port` or the next free one.

    Any web page may open a WebSocket to localhost, and viser accepts them all. It has no setting
    for that, so the check goes into the `serve` call that it makes while it starts. That call is
    internal to viser, whose version is therefore pinned.

    Args:
        port: The TCP port to try first, or 0 for any.

    Raises:
        RuntimeError: If this viser listens in another way, and so would be left unguarded.
    """
    serve = websockets.asyncio.server.serve
    is_guarded = False

    def guarded(*arguments: Any, process_request: Any, **options: Any) -> Any:
        nonlocal is_guarded
        is_guarded = True

        def admit(connection: Any, request: Any) -> Any:
            if not _is_own(request.headers):
                return connection.respond(
                    HTTPStatus.FORBIDDEN, "Only the view's page may connect.\n"
                )
            response = process_request(connection, request)
            if response is not None:  # no other page may frame this one, to borrow its clicks
                response.headers["Content-Security-Policy"] = "frame-ancestors 'none'"
            return response

        return serve(*arguments, process_request=admit, **options)

    vars(websockets.asyncio.server)["serve"] = guarded
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # its banner
            server = viser.ViserServer(HOST, port, label="primitives", verbose=False)
    finally:
        vars(websockets.asyncio.server)["serve"] = serve
    if not is_guarded:
        server.stop()
        raise RuntimeError(f"cannot guard viser {viser.__version__} against other pages")
    _signal_on_its_own_thread(server)
    return server


def stop_server(server: viser.ViserServer) -> None:
    """Close a `server` from `start_server`, without its farewell on stdout."""
    with contextlib.redirect_stdout(io.StringIO()):
        server.stop()


def _signal_on_its_own_thread(server: viser.ViserServer) -> None:
    """Work around a race in viser that now and then raises "deque mutated during iteration".

    For each message it sets an asyncio.Event twice: from the caller's thread, which is not safe,
    and then through its event loop. The first is dropped here.
    """
    event, loop = server._websock_server._broadcast_buffer.message_event, server.get_event_loop()

    def set_if_on_loop() -> None:
        with contextlib.suppress(RuntimeError):  # this thread runs no loop
            if asyncio.get_running_loop() is loop:
                asyncio.Event.set(event)

    vars(event)["set"] = set_if_on_loop


def _is_own(headers: Any) -> bool:
    """The host must be loopback too, or a name that is made to resolve here would pass."""
    hosts = headers.get_all("Host")
    return (
        len(hosts) == 1
        and _LOOPBACK.fullmatch(hosts[0]) is not None
        and all(origin == f"http://{hosts[0]}" for origin in headers.get_all("Origin"))
    )
