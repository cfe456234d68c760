"""Runs the program that the package carries."""

import os
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from ._problems import StudyError, warn

PROGRAM = Path(__file__).parent / "bin" / ("availsim.exe" if sys.platform == "win32" else "availsim")
BAD_INPUT, INTERRUPTED = 2, 130
SECONDS_TO_STOP = 10


def call(arguments: Sequence[str], reword: Callable[[str], str] = str, progress: Callable[[int, int], object] | None = None) -> str:
    """Return the standard output. Each message passes through `reword`. However this ends, the process has ended too."""
    messages = []
    with tempfile.TemporaryFile() as printed:
        # In a session of its own it hears of Ctrl-C only from here: a second signal would end it before it had kept its work.
        process = subprocess.Popen(
            [PROGRAM, *arguments], stdin=subprocess.DEVNULL, stdout=printed, stderr=subprocess.PIPE, start_new_session=True,
            env=os.environ | {"AVAILSIM_PROGRESS": "lines"}, encoding="utf-8", errors="replace",
        )  # fmt: skip
        try:
            for line in _lines(process):
                match line.split(" ", 1):
                    case ["progress:", counts]:
                        if progress:
                            progress(*map(int, counts.split()))
                    case ["warning:", text]:
                        warn(reword(text))
                    case _:
                        messages.append(reword(line))
            status = process.wait()
        finally:
            _stop(process)
        if status == BAD_INPUT and not any(line.startswith("goroutine ") for line in messages):  # Go exits with 2 when it crashes
            raise StudyError("\n".join(messages))
        if status == INTERRUPTED:
            raise KeyboardInterrupt
        if status != 0:
            raise RuntimeError("\n".join([f"availsim ended with status {status}", *messages]))
        printed.seek(0)
        return printed.read().decode("utf-8", "replace")


def _lines(process: subprocess.Popen[str]) -> Iterator[str]:
    """Yield the standard error. A thread reads it, since not every platform lets an interrupt into a blocked read."""
    lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()

    def read() -> None:
        assert process.stderr
        with process.stderr:
            for line in process.stderr:
                lines.put(line.rstrip("\n"))
        lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    while True:
        try:
            line = lines.get(timeout=0.1)
        except queue.Empty:
            continue
        if line is None:
            return
        yield line


def _stop(process: subprocess.Popen[str]) -> None:
    try:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(SECONDS_TO_STOP)
    finally:
        process.kill()
        process.wait()
