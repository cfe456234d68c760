#!/usr/bin/env python3
"""Time the power adequacy studies of grids.py, on one worker and with no reruns."""
import math
import sys
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import grids
import harness
from harness import Program, Run, duration, table

NO_RERUNS = ("--reruns", "0")

# What another build is given: a few seconds' work for the first release.
FEW_REPLICATIONS = {"nodal": 40, "zonal-batteries": 40, "nodal-batteries": 15, "continent-batteries": 2}

VARIED = "nodal-batteries"
VARIANTS = {
    "three priority classes": replace(grids.STUDIES[VARIED], classes=3),
    "batteries 92% efficient each way": replace(grids.STUDIES[VARIED], efficiency=0.92),
    "30 weather years": replace(grids.STUDIES[VARIED], weather_years=30),
}


@dataclass
class Timing:
    start: Run  # of one simulated hour, which is all loading
    whole: Run

    @property
    def per_year(self) -> float:
        return (self.whole.seconds - self.start.seconds) / self.whole.replications

    def cells(self) -> list[str]:
        short = self.whole.metrics["shortfall_hours"].mean
        return [f"{short:.1f}", duration(self.start.seconds), f"{self.whole.megabytes:.0f} MB", duration(self.per_year)]


def measure(availsim: Program, study: Path, tries: int, *flags: str) -> Timing:
    start = availsim.fastest(tries, study, *NO_RERUNS, "--replications", "1", "--set", "horizon=1h", "--set", "warmup=0")
    timing = Timing(start, availsim.fastest(tries, study, *NO_RERUNS, *flags))
    if timing.per_year <= 0:
        sys.exit(f"{study.stem}: the start-up of {availsim.path} varies by more than the simulation takes; run nothing else meanwhile")
    return timing


def against(other: Program, availsim: Program, study: Path, ours: Timing) -> list[str]:
    """Both builds draw the same histories from one seed, so they must lose the same volume."""
    few = ("--replications", str(FEW_REPLICATIONS[study.stem]))
    theirs = measure(other, study, 1, *few)
    lost, expected = (run.metrics["unserved"].mean for run in (availsim.run(study, *NO_RERUNS, *few), theirs.whole))
    if not math.isclose(lost, expected, rel_tol=1e-6):
        sys.exit(f"{study.stem}: {lost} MWh are unserved, but {other.path} finds {expected}")
    return [f"**{theirs.per_year / ours.per_year:.0f}×**", f"{theirs.start.seconds / ours.start.seconds:.0f}×",
            f"{lost:,.1f} MWh" if lost else "no loss to compare"]


def variants(availsim: Program, home: Path, seed: str, tries: int, plain: Timing) -> Iterable[list[str]]:
    for words, kind in VARIANTS.items():
        timing = measure(availsim, grids.write_study(home, "variant", kind, seed), tries)
        yield [words, *timing.cells(), f"{timing.per_year / plain.per_year:.2f}×"]


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--seed", default="1", help="another gives other networks and other weather")
    parser.add_argument("--against", type=harness.program, metavar="PATH", help="compare speed and results with this build")
    parser.add_argument("--only", nargs="+", choices=list(grids.STUDIES), help="time just these studies, and no variants")
    parser.add_argument("--quick", action="store_true", help="time each once, instead of taking the best of three")
    options = parser.parse_args()
    tries = 1 if options.quick else 3
    timings: dict[str, Timing] = {}
    with harness.workspace(options.binary) as (availsim, home):

        def row(name: str) -> list[str]:
            study = grids.write_study(home, name, grids.STUDIES[name], options.seed)
            ours = timings[name] = measure(availsim, study, tries)
            return [name, *ours.cells(), *(against(options.against, availsim, study, ours) if options.against else [])]

        columns = "Hours short a year | Start-up | Memory | Per simulated year"
        comparison = " | Speed over the other build | Start-up over it | Unserved in both" if options.against else ""
        table(f"Study | {columns}{comparison}", map(row, options.only or grids.STUDIES))
        if not options.only:
            table(f"{VARIED} with | {columns} | Time over plain", variants(availsim, home, options.seed, tries, timings[VARIED]))


if __name__ == "__main__":
    main()
