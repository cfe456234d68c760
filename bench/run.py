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

    def ours(self, study: Path, *flags: str, workers: int = 1) -> Run:
        # GNU time forks afresh; a child of this process would inherit its peak memory.
        peak = self.home / "peak"
        command = ["time", "-f", "%M", "-o", str(peak), str(self.home / "availsim"), "run", str(study), "--json"]
        began = time.perf_counter()
        out = subprocess.run([*command, "--workers", str(workers), *flags], capture_output=True, check=True).stdout
        seconds, result = time.perf_counter() - began, json.loads(out)
        availability = result["metrics"]["availability"]
        return Run(seconds, int(peak.read_text()) * 1024 / 1e6, result["events"], result["replications"],
                   availability["mean"], availability["se"] or 0)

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
        run = bench.ours(ROOT / "configs" / f"{example}.yaml")
        yield [f"{example}: simulated years a second, one worker", f"{run.replications / run.seconds:,.0f}"]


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
            table("Measure | Result", scale(bench))


if __name__ == "__main__":
    main()
