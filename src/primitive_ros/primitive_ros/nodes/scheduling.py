"""Real-time scheduling for the nodes that others wait on, where the user is allowed it."""

import contextlib
import os
from pathlib import Path

#: Round-robin priorities. Both are below the 50 that ros2_control asks for.
PERCEPTION, CONTROL = 10, 20


def set_priority(priority: int) -> bool:
    """Set the priority of the threads that this process has now, those of DDS too.

    A thread that is started later is an ordinary one.

    Args:
        priority: Round-robin priority, from 1 to 99, or 0 for ordinary scheduling.

    Returns:
        Whether that is permitted.
    """
    policy = os.SCHED_RR | os.SCHED_RESET_ON_FORK if priority else os.SCHED_OTHER
    try:
        for thread in Path("/proc/self/task").iterdir():
            with contextlib.suppress(ProcessLookupError):
                os.sched_setscheduler(int(thread.name), policy, os.sched_param(priority))
    except OSError:
        return False
    return True
