"""One command at a time on a results folder."""

import fcntl
from typing import IO

from crowdtools.errors import InputError
from crowdtools.workflow.layout import Layout


def lock(layout: Layout) -> IO[str]:
    """The folder is ours while the file stays open. The system frees it however we end."""
    try:
        layout.work.mkdir(parents=True, exist_ok=True)
        file = (layout.work / "lock").open("w")
    except OSError as error:
        raise InputError(
            f"{layout.folder}: cannot be written: {error.strerror}. Choose another folder."
        ) from None
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        file.close()
        raise InputError(
            f"{layout.folder}: another command is at work in this folder. Wait for it to end."
        ) from None
    return file
