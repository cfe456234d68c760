#!/usr/bin/env python3
"""Build availsim and the C++ peer, run both on the benchmark studies, and print the tables of docs/performance.md.

Needs Go, and from Debian: time g++ pkg-config libmaxflow-dev liblemon-dev. Run nothing else meanwhile.
"""
import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from statistics import median

import workloads

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Run:
    """One whole process, loading included."""

    seconds: float
    megabytes: float
    events: int
    replications: int
    availability: float
    se: float

    @property
    def rate(self) -> float:
        return self.events / self.seconds


@dataclass
class Bench:
    home: Path
    seeds: list[str]
    seconds: float

    def build(self) -> None:
        subprocess.run(["go", "build", "-o", f"{self.home}/", "./cmd/availsim", "./bench/scratch"], cwd=ROOT, check=True)
        flags = subprocess.check_output(["pkg-config", "--cflags", "maxflow"], text=True).split()
        subprocess.run(["g++", "-O3", "-march=native", *flags, "-o", str(self.home / "peer"), "bench/peer.cc", "-llemon"],
                       cwd=ROOT, check=True)
        for seed in self.seeds:
            workloads.write(self.home / seed, seed)

    def study(self, name: str, seed: str = "") -> Path:
        return self.home / (seed or self.seeds[0]) / name / "study.yaml"

    def timed(self, *arguments: str | Path) -> tuple[float, float, bytes]:
        """Return the seconds, peak megabytes and output of one command."""
        peak = self.home / "peak"  # by GNU time, since a child of this process would inherit its peak
        began = time.perf_counter()
        done = subprocess.run(["time", "-f", "%M", "-o", peak, self.home / "availsim", *arguments], capture_output=True, check=True)
        return time.perf_counter() - began, int(peak.read_text()) * 1024 / 1e6, done.stdout

    def ours(self, study: Path, *flags: str, workers: int = 1) -> Run:
        seconds, megabytes, out = self.timed("run", study, "--json", "--workers", str(workers), *flags)
        result = json.loads(out)
        availability = result["metrics"]["availability"]
        return Run(seconds, megabytes, result["events"], result["replications"], availability["mean"], availability["se"] or 0)

    def peer(self, solver: str, name: str, seed: str = "") -> dict[str, float]:
        arguments = [solver, str(self.study(name, seed).parent), str(workloads.STUDIES[name][1]), str(self.seconds)]
        result: dict[str, float] = json.loads(subprocess.check_output([str(self.home / "peer"), *arguments]))
        return result


def table(header: str, rows: Iterable[list[str]]) -> None:
    print(f"\n| {header} |\n|" + "---|" * (header.count("|") + 1))
    for row in rows:
        print("| " + " | ".join(row) + " |", flush=True)


def per_event(rate: float) -> str:
    unit, scale = next((u, s) for u, s in (("ns", 1e9), ("µs", 1e6), ("ms", 1e3), ("s", 1)) if s / rate < 999.5)
    return f"{scale / rate:.3g} {unit}"


def check_agreement(name: str, ours: Run, peer: dict[str, float]) -> None:
    """A speed means nothing unless both sides simulate the same thing."""
    enough = 10
    if min(ours.replications, peer["replications"]) >= enough:
        gap = abs(ours.availability - peer["availability"])
        if gap > 5 * (ours.se**2 + peer["se"] ** 2) ** 0.5:
            sys.exit(f"{name}: availability is {ours.availability}, but the peer finds {peer['availability']}")


def against_peer(bench: Bench, name: str) -> list[str]:
    pairs = []
    for seed in bench.seeds:
        ours, peer = bench.ours(bench.study(name, seed)), bench.peer("dynamic-bk", name, seed)
        check_agreement(name, ours, peer)
        pairs.append((ours.rate, peer["events_per_second"]))
    ratios = [a / b for a, b in pairs]
    rate, peer_rate = (median(side) for side in zip(*pairs, strict=True))
    preflow = bench.peer("preflow", name)["events_per_second"] if name != "mesh100k" else 0  # minutes per check of its clock
    scratch = float(subprocess.check_output([str(bench.home / "scratch"), str(bench.study(name)), str(bench.seconds)]))
    return [name, per_event(rate), per_event(peer_rate), f"**{median(ratios):.1f}×** ({min(ratios):.1f} to {max(ratios):.1f})",
            f"{rate / preflow:,.0f}×" if preflow else "not run", f"{rate / scratch:,.0f}×"]


def scale(bench: Bench) -> Iterable[list[str]]:
    million = workloads.Network(random.Random("mesh1m"))
    workloads.mesh(million, 1_000_000)
    workloads.write_study(bench.study("mesh1m").parent, million, 1, 2)
    for name in ("mesh100k", "mesh1m"):
        start = median(bench.ours(bench.study(name), "--set", "horizon=1s", "--replications", "1").seconds for _ in range(3))
        yield [f"{name}: start-up; memory with two workers", f"{start:.2f} s; {bench.ours(bench.study(name), workers=2).megabytes:.0f} MB"]
    for name in ("plant", "mesh1k", "mesh10k"):
        gains = [bench.ours(s := bench.study(name, seed)).seconds / bench.ours(s, workers=2).seconds for seed in bench.seeds]
        yield [f"{name}: two workers over one", f"{median(gains):.2f}×"]
    plant = bench.study("plant")
    for words, flags in (("", ()), (", `--reruns 0`", ("--reruns", "0"))):
        slower = median(bench.ours(plant).rate / bench.ours(plant.with_name("equipped.yaml"), *flags).rate for _ in range(3))
        yield [f"plant with a crew, maintenance and a tank{words}: time per event over plant's", f"{slower:.1f}×"]
    for example in ("rts79-generation", "rts79"):
        runs = [bench.ours(ROOT / "configs" / f"{example}.yaml") for _ in range(5)]
        yield [f"{example}: simulated years a second, one worker", f"{median(r.replications / r.seconds for r in runs):,.0f}"]


def features(bench: Bench) -> Iterable[list[str]]:
    gas, out = ROOT / "configs" / "gas.yaml", str(bench.home / "results")
    many = bench.ours(gas, "--replications", "1e7", "--set", "horizon=1y", "-o", out, "--force", workers=2)
    yield ["gas, 10 million replications of a year, with tables: memory", f"{many.megabytes:.0f} MB"]
    sample = 'sweep.sample={count: 10000, vary: {types.compressor.mttf: "uniform(3900h, 4100h)"}}'
    seconds, megabytes, _ = bench.timed("sweep", gas, "--replications", "500", "--set", sample, "--workers", "2", "-o", out, "--force")
    bare = bench.ours(gas, "--replications", "5e6", workers=2).seconds
    yield ["gas, 10,000 scenarios of 500 replications: time beyond one run of as many with no tables; memory",
           f"{seconds / bare - 1:.0%}; {megabytes:.0f} MB"]
    bench.ours(bench.study("mesh100k"), "--set", "horizon=1y", "-o", out, "--force", workers=2)
    yield ["mesh100k: `availsim report`, which also loads the study", f"{bench.timed('report', out)[0]:.2f} s"]
    for down in (0.001, 0.1):
        study = bench.home / "dodecahedron.json"
        study.write_text(json.dumps(workloads.dodecahedron(down)))
        yield [f"`steady` to ±1% on the dodecahedron, links down {down:.1%} of the time", f"{bench.timed('steady', study)[0]:.1f} s"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", nargs="+", default=["1", "2", "3"], help="each gives other networks of the same families")
    parser.add_argument("--seconds", type=float, default=4, help="how long each yardstick runs")
    parser.add_argument("--only", nargs="+", choices=list(workloads.STUDIES), help="compare just these studies with the peer")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        bench = Bench(Path(home), options.seeds, options.seconds)
        bench.build()
        print(f"{os.cpu_count()} cores; seeds {', '.join(options.seeds)}")
        table("Study | availsim | Dynamic BK | Ratio (range over seeds) | Over LEMON preflow | Over Edmonds-Karp",
              (against_peer(bench, name) for name in options.only or workloads.STUDIES))
        if not options.only:
            table("Measure | Result", chain(scale(bench), features(bench)))


if __name__ == "__main__":
    main()
