#!/usr/bin/env python3
"""Show how the time of `check` and `flow` grows with the length of a chain, and what a large inline study takes to load."""
import json
import random
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import harness
from harness import Program, duration, table

SHORT, LONG = 5_000, 50_000
INLINE_NODES, INLINE_EDGES = 50_000, 200_000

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


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--quick", action="store_true", help="load each large study once, instead of three times")
    options = parser.parse_args()
    with harness.workspace(options.binary) as (availsim, home):
        table(f"Command | Chain of {SHORT:,} edges | Chain of {LONG:,} | Ratio", chains(availsim, home, 3))
        table(f"{INLINE_EDGES:,} inline edges | File | `check` | Memory", inline(availsim, home, 1 if options.quick else 3))


if __name__ == "__main__":
    main()
