#!/usr/bin/env python3
"""Show what ten times the size costs, for each way in which a study can grow, and what a large inline study takes to load."""
import json
import math
import random
import shutil
import subprocess
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import harness
import shapes
from harness import Program, duration, table

SHORT, LONG = 5_000, 50_000
INLINE_NODES, INLINE_EDGES = 50_000, 200_000
PATIENCE = 60  # the larger study is stopped once it has run for this many times as long as the smaller

Tables = Mapping[str, Sequence[Mapping[str, object]]]


def network(nodes: int, links: Iterable[tuple[int, int, int]]) -> Tables:
    """Flow from the first node to the last, over links given as tail, head and capacity."""
    ends = {0: {"supply": 100}, nodes - 1: {"demand": 100}}
    return {"nodes": [{"id": f"n{v}", **ends.get(v, {})} for v in range(nodes)],
            "edges": [{"id": f"e{k}", "from": f"n{tail}", "to": f"n{head}", "capacity": capacity, "mttf": 10_000 + k, "mttr": 24}
                      for k, (tail, head, capacity) in enumerate(links)]}


def as_json(tables: Tables) -> str:
    return json.dumps({"horizon": "1y", **tables})


def as_yaml(tables: Tables, opening: str, separator: str, closing: str) -> str:
    lines = ["horizon: 1y"]
    for name, rows in tables.items():
        lines.append(f"{name}:")
        lines += (f"  - {opening}{separator.join(f'{key}: {value}' for key, value in row.items())}{closing}" for row in rows)
    return "\n".join(lines) + "\n"


def chains(availsim: Program, home: Path, tries: int) -> Iterable[list[str]]:
    """Every link is as narrow as the next, so each is a bottleneck."""
    studies = {length: home / f"chain{length}.json" for length in (SHORT, LONG)}
    for length, study in studies.items():
        study.write_text(as_json(network(length + 1, ((v, v + 1, 80) for v in range(length)))))
    for command in ("check", "flow"):
        short, long = (min(availsim.timed(command, study)[0] for _ in range(tries)) for study in studies.values())
        yield [f"`{command}`", duration(short), duration(long), f"{long / short:.1f}×"]


def inline(availsim: Program, home: Path, tries: int) -> Iterable[list[str]]:
    rng = random.Random("inline")
    hops = [1] * INLINE_NODES + [rng.randint(2, 1000) for _ in range(INLINE_EDGES - INLINE_NODES)]  # a ring, so that all are reached
    tables = network(INLINE_NODES, ((k % INLINE_NODES, (k + hop) % INLINE_NODES, rng.randint(10, 99)) for k, hop in enumerate(hops)))
    for words, file, text in (("JSON", "inline.json", as_json(tables)),
                              ("YAML, a row on each line", "rows.yaml", as_yaml(tables, "{", ", ", "}")),
                              ("YAML, a field on each line", "fields.yaml", as_yaml(tables, "", "\n    ", ""))):
        (home / file).write_text(text)
        seconds, megabytes, _ = zip(*(availsim.timed("check", home / file) for _ in range(tries)), strict=True)
        yield [words, f"{len(text) / 1e6:.0f} MB", duration(min(seconds)), f"{max(megabytes):.0f} MB"]


def cpu_seconds(availsim: Program, command: str, study: Path, timeout: float | None) -> float:
    """Time one replication on one worker. Return infinity if it had to be stopped, and NaN if the study is past a stated limit."""
    flags = [] if command == "check" else ["--replications", "1", "--workers", "1"]
    if command == "sweep":
        flags += ["-o", str(study.with_suffix(".results"))]
        shutil.rmtree(flags[-1], ignore_errors=True)  # or it would resume
    before = harness.children_cpu_seconds()
    try:
        done = subprocess.run([availsim.path, command, study, *flags], capture_output=True, timeout=timeout)
    except subprocess.TimeoutExpired:
        return math.inf
    if done.returncode == 2 and b"the limit" in done.stderr:
        return math.nan
    harness.require_success(done)
    return harness.children_cpu_seconds() - before


def tenfold(availsim: Program, home: Path, name: str, tries: int) -> list[str]:
    shape = shapes.SHAPES[name]

    def best(size: int, timeout: float | None) -> float:
        study = home / f"{name}-{size}.json"
        study.write_text(json.dumps({"horizon": "1y", **shape.study(size)}))
        times = [cpu_seconds(availsim, shape.command, study, timeout)]
        while len(times) < tries and math.isfinite(times[-1]):
            times.append(cpu_seconds(availsim, shape.command, study, timeout))
        return min(times)

    small = best(shape.size, None)
    large = best(10 * shape.size, PATIENCE * small)
    row = [f"`{name}`", shape.words, f"{shape.size:,}, {10 * shape.size:,}", duration(small)]
    if math.isnan(large):
        return [*row, "refused: past a limit", "n/a"]
    return [*row, duration(large), f"{large / small:.1f}×"] if math.isfinite(large) else [*row, "stopped", f"over {PATIENCE}×"]


def main() -> None:
    parser = harness.parser(__doc__)
    names = [*shapes.SHAPES, "chains", "inline"]
    parser.add_argument("--only", nargs="+", choices=names, default=names, metavar="NAME", help=f"time just these: {', '.join(names)}")
    parser.add_argument("--quick", action="store_true", help="time each large study once, instead of taking the best of three")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="write the studies to this folder, and leave them there")
    options = parser.parse_args()
    tries = 1 if options.quick else 3
    with harness.workspace(options.binary) as (availsim, temporary):
        home = options.keep or temporary
        home.mkdir(parents=True, exist_ok=True)
        chosen = [name for name in options.only if name in shapes.SHAPES]
        if chosen:
            table("Name | What grows | From, to | CPU time | At ten times the size | Ratio",
                  (tenfold(availsim, home, name, tries) for name in chosen))
        if "chains" in options.only:
            table(f"Command | Chain of {SHORT:,} edges | Chain of {LONG:,} | Ratio", chains(availsim, home, 3))
        if "inline" in options.only:
            table(f"{INLINE_EDGES:,} inline edges | File | `check` | Memory", inline(availsim, home, tries))


if __name__ == "__main__":
    main()
