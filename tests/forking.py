"""Runs the command line in a process of its own, forked from one that has already imported the large libraries.

That spares each of over a hundred commands most of a second. evapfmu itself is imported anew every time.
"""

import importlib
import json
import os
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

LIBRARIES = ("casadi", "fmpy", "jinja2", "numpy.ma", "pandas", "pint", "rich.progress", "scipy.stats", "typer.main")


class Commands:
    def __init__(self):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self._server = subprocess.Popen([sys.executable, "-P", __file__], **pipes) if sys.platform == "linux" else None

    def run(self, arguments, folder):
        command = [sys.executable, "-m", "evapfmu", *arguments]
        if self._server is None:
            return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)
        with tempfile.TemporaryDirectory() as scratch:
            logs = [str(Path(scratch, name)) for name in ("stdout", "stderr")]
            print(json.dumps([arguments, str(folder), dict(os.environ), logs]), file=self._server.stdin, flush=True)
            code = int(self._server.stdout.readline())
            return subprocess.CompletedProcess(command, code, *(Path(log).read_text("utf-8") for log in logs))

    def close(self):
        if self._server:
            self._server.communicate()


def _become_the_command(arguments, folder, environment, logs):
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    for descriptor, log in enumerate(logs, 1):
        os.dup2(os.open(log, os.O_WRONLY | os.O_CREAT), descriptor)
    sys.stdout = open(1, "w", closefd=False)  # noqa: SIM115
    sys.stderr = open(2, "w", buffering=1, closefd=False)  # noqa: SIM115
    sys.argv[1:] = arguments
    runpy.run_module("evapfmu", run_name="__main__", alter_sys=True)
    sys.exit()


if __name__ == "__main__":
    for library in LIBRARIES:
        importlib.import_module(library)
    while request := sys.stdin.readline():
        if (child := os.fork()) == 0:
            _become_the_command(*json.loads(request))
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
