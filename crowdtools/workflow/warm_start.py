"""Local jobs that start as copies of `crowdtools run`, which has made their imports already.

Snakemake still starts each job. The job hands its words and its output over a socket, and waits.
"""

import gc
import json
import os
import signal
import socket
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module

from crowdtools.lifetime import fork

SOCKET = "CROWDTOOLS_JOB_SOCKET"
Job = Callable[[list[str]], int]


def hand_over(words: list[str]) -> int | None:
    """The job's exit status, or None if nobody takes it."""
    with socket.socket(socket.AF_UNIX) as line:
        try:
            line.connect(os.environ[SOCKET])
        except (KeyError, OSError):
            return None
        socket.send_fds(line, [b" "], [1, 2])
        line.sendall(json.dumps([os.getcwd(), words]).encode() + b"\n")  # noqa: PTH109
        answer = line.recv(1)
    return answer[0] if answer else 1


@contextmanager
def serving(job: Job, first: Sequence[str], later: Sequence[str]) -> Iterator[dict[str, str]]:
    """Gives the environment that jobs need. The modules `later` are imported while runs go on."""
    import tempfile

    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as door:
        try:
            door.bind(f"{folder}/jobs")
        except OSError:  # The name is too long for a socket, so each job starts by itself.
            yield {}
            return
        door.listen(socket.SOMAXCONN)
        server = fork(partial(_serve, door, job, first, later))
        door.close()
        try:
            yield {SOCKET: f"{folder}/jobs"}
        finally:
            os.kill(server, signal.SIGKILL)
            os.waitpid(server, 0)


def _serve(door: socket.socket, job: Job, first: Sequence[str], later: Sequence[str]) -> int:
    _import(first)
    while True:
        try:
            line, _ = door.accept()
        except TimeoutError:
            _import(later)
            later = ()
            door.settimeout(None)
            continue
        with line:
            fork(partial(_answer, line, job))
        with suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
        door.settimeout(0.5 if later else None)


def _import(modules: Sequence[str]) -> None:
    gc.disable()
    for module in modules:
        with suppress(Exception):  # The job that needs it meets the fault again, and reports it.
            import_module(module)
    gc.freeze()
    gc.enable()


def _answer(line: socket.socket, job: Job) -> int:
    for target, descriptor in enumerate(socket.recv_fds(line, 1, 2)[1], start=1):
        os.dup2(descriptor, target)
        os.close(descriptor)
    folder, words = json.loads(line.makefile("rb").readline())
    os.chdir(folder)
    status = job(words)
    with suppress(OSError):
        line.sendall(bytes([status]))
    return 0
