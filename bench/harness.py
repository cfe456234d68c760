"""What the benchmark scripts share: building availsim, timing it, and printing tables. Needs GNU time."""
import argparse
import json
import math
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import median

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Estimate:
    mean: float
    se: float


@dataclass
class Run:
    """One whole process, loading included."""

    seconds: float
    cpu_seconds: float
    megabytes: float
    events: int
    replications: int
    metrics: dict[str, Estimate]

    @property
    def rate(self) -> float:
        return self.events / self.seconds


def require_success(done: subprocess.CompletedProcess[bytes]) -> None:
    if done.returncode:
        sys.exit(f"{' '.join(map(str, done.args))}: exit {done.returncode}\n{done.stderr.decode(errors='replace')}")


def children_cpu_seconds() -> float:
    """The processor time of all the commands that have ended. Other work on the machine disturbs it less than the clock."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


@dataclass
class Program:
    """A build of availsim."""

    path: Path

    def timed(self, *arguments: str | Path) -> tuple[float, float, bytes]:
        """Return the seconds, peak megabytes and output of one command. If it fails, exit with its message."""
        with tempfile.NamedTemporaryFile("r") as peak:  # by GNU time, since a child of this process would inherit its peak
            began = time.perf_counter()
            done = subprocess.run(["time", "-f", "%M", "-o", peak.name, self.path, *arguments], capture_output=True)
            seconds = time.perf_counter() - began
            require_success(done)
            return seconds, int(peak.read()) * 1024 / 1e6, done.stdout

    def run(self, study: Path, *flags: str, workers: int = 1) -> Run:
        before = children_cpu_seconds()
        seconds, megabytes, out = self.timed("run", study, "--json", "--workers", str(workers), *flags)
        result = json.loads(out)
        metrics = {name: Estimate(metric["mean"], metric.get("se") or 0) for name, metric in result["metrics"].items()}
        return Run(seconds, children_cpu_seconds() - before, megabytes, result["events"], result["replications"], metrics)

    def seconds_within(self, limit: float | None, study: Path, *flags: str) -> float:
        """Return the seconds of a run on one worker, or infinity if it had to be stopped at the limit."""
        began = time.perf_counter()
        try:
            done = subprocess.run([self.path, "run", study, "--json", "--workers", "1", *flags], capture_output=True, timeout=limit)
        except subprocess.TimeoutExpired:
            return math.inf
        require_success(done)
        return time.perf_counter() - began

    def fastest(self, tries: int, study: Path, *flags: str) -> Run:
        """Every try does the same work, so the fastest is the least disturbed."""
        return min((self.run(study, *flags) for _ in range(tries)), key=lambda run: run.seconds)


def program(path: str) -> Program:
    """Read a command-line argument that names a build."""
    found = shutil.which(path)
    if not found:
        raise argparse.ArgumentTypeError(f"{path} is not a program")
    return Program(Path(found).resolve())


def parser(description: str | None) -> argparse.ArgumentParser:
    options = argparse.ArgumentParser(description=description)
    options.add_argument("--binary", type=program, metavar="PATH", help="time this build of availsim, and do not build one")
    return options


def build(package: str, folder: Path) -> Path:
    target = folder / Path(package).name
    subprocess.run(["go", "build", "-o", target, package], cwd=ROOT, check=True)
    return target


@contextmanager
def workspace(binary: Program | None) -> Iterator[tuple[Program, Path]]:
    """Yield the build to time, made from this checkout unless one is given, and a temporary folder."""
    with tempfile.TemporaryDirectory() as home:
        yield binary or Program(build("./cmd/availsim", Path(home))), Path(home)


def table(header: str, rows: Iterable[list[str]]) -> None:
    print(f"\n| {header} |\n|" + "---|" * (header.count("|") + 1))
    for row in rows:
        print("| " + " | ".join(row) + " |", flush=True)


def duration(seconds: float) -> str:
    unit, scale = next(((u, s) for u, s in (("ns", 1e9), ("µs", 1e6), ("ms", 1e3)) if seconds * s < 999.5), ("s", 1))
    return f"{seconds * scale:.3g} {unit}"


def spread(ratios: list[float]) -> str:
    """The median of speed ratios, and their range."""
    return f"**{median(ratios):.1f}×** ({min(ratios):.1f} to {max(ratios):.1f})"
