"""Programs from outside the project, and running one as a user's shell would."""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from support import ROOT

#: With this environment's own scripts, whether or not it has been activated.
PATH = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"], "/usr/sbin"])


def provided_by_ci(found, what):
    """Skip without something that .ci/run installs. In CI that is a failure."""
    if not found:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop(f"needs {what}")
    return found


def program(name, package):
    return provided_by_ci(shutil.which(name, path=PATH), f"{name}, from {package}")


def ros2():
    return shutil.which("ros2") or pytest.skip("needs the ros2 command; source a ROS 2 install")


def launch_file(name):
    return ROOT / f"launch/{name}.launch.py"


class Job:
    """A command in a process group of its own, with all that it prints in a file."""

    def __init__(self, command, log, **options):
        self._log = log
        with log.open("wb") as stream:
            self.process = subprocess.Popen(
                list(map(str, command)),
                stdin=subprocess.DEVNULL,
                stdout=stream,
                stderr=stream,
                start_new_session=True,
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
                **options,
            )

    @property
    def output(self):
        return self._log.read_text(errors="replace")

    def is_alive(self):
        """For a wait, which should fail at once if the job has ended."""
        assert self.process.poll() is None, self.output
        return True

    def interrupt(self):
        """Press Ctrl-C, and check that it ends cleanly and leaves nothing running."""
        assert self.is_alive()
        os.killpg(self.process.pid, signal.SIGINT)
        assert self.process.wait(60) == 0, self.output
        assert not self.survivors(), self.output
        assert "Traceback" not in self.output, self.output

    def survivors(self):
        """The processes of the job's session, which outlasts any regrouping."""
        found = []
        for status in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                state, _, _, session, *_ = status.read_text().rpartition(")")[2].split()
                if int(session) == self.process.pid and state != "Z":
                    found.append(int(status.parent.name))
        return found


@contextmanager
def running(command, log, **options):
    job = Job(command, log, **options)
    try:
        yield job
    finally:
        for number in job.survivors():
            with suppress(ProcessLookupError):
                os.kill(number, signal.SIGKILL)
        job.process.wait()
        print(job.output)
