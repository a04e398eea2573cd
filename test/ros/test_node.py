"""What every node shares, over real DDS."""

import os
import re
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PointStamped, TransformStamped
from rcl_interfaces.msg import Log
from rclpy.task import Future
from std_msgs.msg import UInt32
from std_srvs.srv import SetBool
from tf2_msgs.msg import TFMessage

from primitive_core.errors import InputError
from primitive_ros.nodes import qos
from primitive_ros.nodes.polling import Newest
from primitive_ros.nodes.transforms import TransformListener
from primitives.runner.graph import describe_graph
from primitives.runner.processes import NodeProcesses

pytestmark = pytest.mark.graph

THREADS = """
import glob, rclpy
from primitive_ros.nodes.middleware import start_ros
start_ros([])
node = rclpy.create_node("any")
print(*(open(name).read() for name in glob.glob("/proc/self/task/*/comm")))
"""


@pytest.mark.parametrize("batched", [False, True])
@pytest.mark.parametrize("profile", [qos.STREAM, qos.LOSSY_STREAM], ids=["reliable", "best-effort"])
def test_a_stream_arrives_whole_and_in_order(probe, node, profile, batched):
    heard = []
    node.subscribe_stream(UInt32, "numbers", lambda m: heard.append(m.data), batched=batched)
    publisher = probe.create_publisher(UInt32, "numbers", profile)
    probe.wait(publisher.get_subscription_count)
    for number in range(50):
        publisher.publish(UInt32(data=number))
    probe.wait(lambda: len(heard) >= 50)
    assert heard == [*range(50)]


def test_a_sampled_topic_gives_its_newest_message_once(probe, node):
    newest = Newest(node, UInt32, "numbers")
    publisher = probe.create_publisher(UInt32, "numbers", qos.STREAM)
    probe.wait(publisher.get_subscription_count)
    for number in range(5):
        publisher.publish(UInt32(data=number))
    probe.pause(0.1)  # an executor that served the subscription would take them meanwhile
    assert probe.wait(newest.take).data == 4
    assert newest.take() is None


def test_a_service_that_awaits_holds_up_no_other_call(probe, node):
    release = Future()

    async def answer(request, response):
        response.message = await release if request.data else "at once"
        return response

    node.create_service(SetBool, "answer", answer)
    client = probe.create_client(SetBool, "answer")
    probe.wait(client.service_is_ready)
    slow, quick = (client.call_async(SetBool.Request(data=waits)) for waits in (True, False))
    assert probe.result(quick).message == "at once" and not slow.done()
    release.set_result("at last")
    assert probe.result(slow).message == "at last"


def test_a_point_is_transformed_by_static_and_moving_frames(probe, node):
    def offset(parent, child, x):
        stamped = TransformStamped(child_frame_id=child)
        stamped.header.frame_id, stamped.transform.translation.x = parent, x
        return TFMessage(transforms=[stamped])

    static = probe.create_publisher(TFMessage, "/tf_static", qos.LATCHED)
    static.publish(offset("map", "base", 1.0))
    moving = probe.create_publisher(TFMessage, "/tf", qos.EVENTS)
    listener, point = TransformListener(node), PointStamped()
    assert listener.point_in("base", point).tolist() == [0, 0, 0]
    point.header.frame_id = "camera"
    with pytest.raises(InputError, match="unknown frame 'camera'"):
        listener.point_in("base", point)
    probe.wait(moving.get_subscription_count)
    for x in (3.0, 5.0):
        moving.publish(offset("map", "camera", x))

    def arrived():
        with suppress(InputError):
            return listener.point_in("base", point).tolist() == [4, 0, 0]

    probe.wait(arrived)


def test_an_error_that_ends_a_node_at_its_start_reaches_rosout(probe):
    logs = probe.collect(Log, "/rosout", qos.EVENTS)
    with NodeProcesses(describe_graph({"source": "absent.csv"}, only=["player"])) as nodes:
        assert probe.wait(nodes.ended) == {"player": 2}
    [log] = probe.wait(lambda: [log for log in logs if log.level == 50])
    assert log.name == "player" and "absent.csv: no such file" in log.msg


def test_nodes_do_not_listen_on_shared_memory_unless_the_user_configures_fast_dds():
    def listeners(**settings):
        plain = {key: value for key, value in os.environ.items() if not key.startswith("FAST")}
        command = [sys.executable, "-c", THREADS]
        threads = subprocess.check_output(command, env=plain | settings, text=True)
        return set(re.findall(r"dds\.(\w+)\.\d{4}", threads))

    assert listeners() == {"udp"}
    assert listeners(FASTDDS_BUILTIN_TRANSPORTS="DEFAULT") == {"udp", "shm"}


def test_recognition_runs_at_real_time_priority_where_that_is_permitted(probe):
    attempt = "import os; os.sched_setscheduler(0, os.SCHED_RR, os.sched_param(10))"
    permitted = not subprocess.run([sys.executable, "-c", attempt], capture_output=True).returncode
    reports = probe.collect(DiagnosticArray, "diagnostics", qos.EVENTS)
    with NodeProcesses(describe_graph({}, only=["tracking"])) as nodes:
        [status] = probe.wait(lambda: reports)[0].status
        pid = nodes.processes["tracking"].pid
        threads = Path(f"/proc/{pid}/task").iterdir()
        receivers = [int(t.name) for t in threads if "dds.udp" in (t / "comm").read_text()]
        priorities = {os.sched_getparam(thread).sched_priority for thread in (pid, *receivers)}
    said = {entry.key: entry.value for entry in status.values}["real-time priority"]
    assert receivers and (priorities, said) == (({10}, "10") if permitted else ({0}, "none"))


def test_ctrl_c_ends_a_node_quietly_while_it_is_still_importing(probe, capfd):
    with NodeProcesses(describe_graph({}, only=["learning"])) as nodes:
        process = nodes.processes["learning"]
        probe.wait(lambda: "numpy" in Path(f"/proc/{process.pid}/maps").read_text())
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
    assert "Traceback" not in capfd.readouterr().err
