#!/usr/bin/env python3
"""Time what the table of losses, sharing and reruns add to a run, on one worker and with loading included."""
import math
from dataclasses import replace
from pathlib import Path

import grids
import harness
import workloads
from harness import Program, duration, table

STUDIES = ["plant", "mesh10k", *grids.STUDIES]

PATIENCE = 15  # a run is stopped once it has taken this many times as long as the plain one

PLAIN = ("--reruns", "0")
SETTINGS = {
    "plain": PLAIN,
    "no losses": (*PLAIN, "--set", "losses=off"),
    "proportional": (*PLAIN, "--set", "sharing=proportional"),
    "local": (*PLAIN, "--set", "sharing=local"),
    "reruns": (),
}
COLUMNS = {  # heading: (the setting timed, the one that it is divided by)
    "`losses: auto` over `off`": ("plain", "no losses"),
    "`sharing: proportional` over `none`": ("proportional", "plain"),
    "`sharing: local` over `none`": ("local", "plain"),
    "Default reruns over none": ("reruns", "plain"),
}


def ratio(seconds: float, base: float) -> str:
    return f"{seconds / base:.2f}×" if math.isfinite(seconds) else f"over {PATIENCE}×"


def row(availsim: Program, home: Path, name: str, seed: str, tries: int) -> list[str]:
    if name in grids.STUDIES:
        kind = replace(grids.STUDIES[name], regions=True)
        study = grids.write_study(home, name, kind, seed)
        skipped = set() if kind.batteries else {"reruns"}  # they are made only where parts interact
    else:
        study, skipped = workloads.write_named(home, name, seed), {"local", "reruns"}
    best: dict[str, float] = {}
    for _ in range(tries):  # the settings take turns, so that a slow spell of the machine falls on all of them
        for setting, flags in SETTINGS.items():
            if setting not in skipped and best.get(setting) != math.inf:
                limit = None if setting == "plain" else PATIENCE * best["plain"]
                best[setting] = min(best.get(setting, math.inf), availsim.seconds_within(limit, study, *flags))
    return [name, duration(best["plain"]), *(ratio(best[a], best[b]) if a in best else "n/a" for a, b in COLUMNS.values())]


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--seed", default="1", help="another gives other networks of the same families")
    parser.add_argument("--only", nargs="+", choices=STUDIES, help="time just these studies")
    parser.add_argument("--quick", action="store_true", help="time each once, instead of taking the best of three")
    options = parser.parse_args()
    with harness.workspace(options.binary) as (availsim, home):
        table(" | ".join(["Study", "With `--reruns 0`", *COLUMNS]),
              (row(availsim, home, name, options.seed, 1 if options.quick else 3) for name in options.only or STUDIES))


if __name__ == "__main__":
    main()
