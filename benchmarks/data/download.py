"""Files from a public git repository at one commit, or from a web address."""

import subprocess
import tempfile
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def checkout(repository: str, commit: str, *patterns: str) -> Iterator[Path]:
    """A temporary folder with the files of a GitHub repository that match gitignore patterns."""
    with tempfile.TemporaryDirectory(prefix="primitives-data-") as folder:
        for command in (
            ["init", "--quiet"],
            ["remote", "add", "origin", f"https://github.com/{repository}"],
            ["sparse-checkout", "set", "--no-cone", *patterns],
            ["fetch", "--quiet", "--depth=1", "--filter=blob:none", "origin", commit],
            ["checkout", "--quiet", "FETCH_HEAD"],
        ):
            result = subprocess.run(["git", "-C", folder, *command], capture_output=True, text=True)
            if result.returncode:
                raise OSError(f"{repository}: {result.stderr.strip()}")
        yield Path(folder)


def download(address: str) -> bytes:
    try:
        with urllib.request.urlopen(address, timeout=60) as reply:
            return reply.read()
    except OSError as error:
        raise OSError(f"{address}: {error}") from None
