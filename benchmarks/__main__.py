"""Run each topic, which is a module here with a `main`, in a process of its own."""

import os
import platform
import subprocess
import sys
from pathlib import Path

from benchmarks.report import DATA


def main() -> int:
    folder = Path(__file__).parent
    topics = sorted(f.stem for f in folder.glob("[a-z]*.py") if "\ndef main(" in f.read_text())
    chosen = sys.argv[1:] or topics
    if not set(chosen) <= set(topics):
        sys.exit(f"usage: python -m benchmarks [{' | '.join(topics)}]...")
    if not DATA.is_dir():
        sys.exit(f"no recordings in {DATA}; `make data` fetches them")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    environment = {
        "ROS_DOMAIN_ID": "87",
        **os.environ,
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST",
    }
    failed = False
    for topic in chosen:
        print(f"\n## {topic}", flush=True)
        start = f"from benchmarks.{topic} import main; main()"
        run = subprocess.run([sys.executable, "-c", start], cwd=folder.parent, env=environment)
        failed |= run.returncode != 0
    return int(failed)


sys.exit(main())
