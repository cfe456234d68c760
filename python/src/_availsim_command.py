"""The `availsim` command. It stands outside the package so that starting it does not import pandas."""

import os
import signal
import subprocess
import sys
from pathlib import Path


def main() -> None:
    folder = Path(__file__).parent / "availsim" / "bin"
    if sys.platform == "win32":
        signal.signal(signal.SIGINT, lambda *_: None)  # the program gets Ctrl-C too, and decides
        sys.exit(subprocess.call([folder / "availsim.exe", *sys.argv[1:]]))
    else:
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, which the program would inherit
        os.execv(folder / "availsim", ["availsim", *sys.argv[1:]])
