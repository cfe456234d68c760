"""Shows how far a command has got, in a notebook or on a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

Listener = Callable[[int, int], object]
QUIET_SECONDS = 0.5


@contextmanager
def listening(progress: bool | Listener | None) -> Iterator[Listener | None]:
    """By default a bar appears where someone is watching, once the work has proved not to be quick."""
    ipython = sys.modules.get("IPython")
    in_notebook = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    if callable(progress):
        yield progress
    elif progress or (progress is None and (in_notebook or (sys.stderr and sys.stderr.isatty()))):
        bar = _Bar(in_notebook, time.monotonic() + (0 if progress else QUIET_SECONDS))
        try:
            yield bar.show
        finally:
            bar.end()
    else:
        yield None


class _Bar:
    def __init__(self, in_notebook: bool, quiet_until: float) -> None:
        self.in_notebook, self.quiet_until, self.shown = in_notebook, quiet_until, False
        self.handle: Any = None

    def show(self, done: int, total: int) -> None:
        if time.monotonic() < self.quiet_until:
            return
        text = f"{done:,} of {total:,} replications"
        bundle = {"text/plain": text, "text/html": f'<progress value="{done}" max="{total}"></progress> {text}'}
        if not self.in_notebook:
            print(f"\r{text}", end="", file=sys.stderr, flush=True)
        elif self.shown:
            self.handle.update(bundle, raw=True)
        else:
            self.handle = sys.modules["IPython.display"].display(bundle, raw=True, display_id=True)
        self.shown = True

    def end(self) -> None:
        if self.shown and not self.in_notebook:
            print(file=sys.stderr)
