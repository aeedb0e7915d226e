"""Commands that run in turn beside us in a temporary folder, and are stopped once nobody wants their result."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import weakref
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

LOG = "errors.log"
GRACE_SECONDS = 2.0  # between asking a program to end and killing it


def end_group(process: subprocess.Popen[bytes]) -> None:
    """End a program that was started in a session of its own, with its children."""
    if sys.platform == "win32":
        if process.poll() is None:
            subprocess.run(["taskkill", "/T", "/F", "/PID", str(process.pid)], capture_output=True)
    else:
        try:
            with suppress(ProcessLookupError, PermissionError, subprocess.TimeoutExpired):
                os.killpg(process.pid, signal.SIGTERM)
                process.wait(GRACE_SECONDS)
        finally:  # also after a second Ctrl-C, and for children that outlive their leader
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
    # Not without a limit: a signal that broke into `poll` can leave Popen's lock held for good.
    with suppress(subprocess.TimeoutExpired):
        process.wait(GRACE_SECONDS)


def _clear_away(process: subprocess.Popen[bytes], folder: Path, owner: int) -> None:
    if os.getpid() != owner:
        return
    if process.poll() is None:
        end_group(process)
    shutil.rmtree(folder, ignore_errors=True)


class Job:
    """`close` stops it and deletes its folder. That also happens when it is dropped, and when Python ends."""

    def __init__(
        self, commands: Sequence[Sequence[str]], files: Mapping[str, str | bytes], environment: Mapping[str, str]
    ) -> None:
        self.folder, self._owner = Path(tempfile.mkdtemp(prefix="evapfmu-")), os.getpid()
        try:
            for name, content in files.items():
                (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
            with (self.folder / LOG).open("wb") as log:
                self._process = subprocess.Popen(
                    [sys.executable, "-I", "-S", __file__, str(self._owner), json.dumps(commands)],
                    cwd=self.folder,
                    env={**os.environ, **environment},
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                )
        except BaseException:
            shutil.rmtree(self.folder, ignore_errors=True)
            raise
        self.close = weakref.finalize(self, _clear_away, self._process, self.folder, self._owner)

    @property
    def has_ended(self) -> bool:
        """A forked copy of this process cannot tell, so there it never has."""
        return os.getpid() == self._owner and self._process.poll() is not None

    def failure(self) -> str | None:
        """Wait for the end. If a command failed, this is the last of what it wrote."""
        return (self.folder / LOG).read_bytes().decode(errors="replace")[-2000:] if self._process.wait() else None


def _run_in_turn(owner: int, commands: Sequence[Sequence[str]]) -> bool:
    """Whether one failed. This is the job's own process, which clears up after an owner that was killed."""
    has_failed = any(map(subprocess.call, commands))
    if sys.platform != "win32":  # where this question would end the owner
        try:
            os.kill(owner, 0)
        except ProcessLookupError:
            shutil.rmtree(Path.cwd(), ignore_errors=True)
    return has_failed


if __name__ == "__main__":
    sys.exit(_run_in_turn(int(sys.argv[1]), json.loads(sys.argv[2])))
