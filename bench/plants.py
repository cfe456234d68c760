#!/usr/bin/env python3
"""Time plants, production lines and feeders as engineers model them, on one worker. Times are CPU times, with loading included."""
import json
import math
import random
import sys
from pathlib import Path
from statistics import median

import harness
from harness import Program, Run, duration, spread, table

Row = dict[str, object]

PLANTS = {"small-plant": (2, 12), "lng": (3, 40), "complex": (6, 200)}  # trains, and the stages of each
LINES = {"line10": 10, "line100": 100}  # machines
UTILITIES = {"town": 24, "province": 240}  # feeders
SECTIONS = 20
STUDIES = [*PLANTS, *LINES, *UTILITIES]
SLOW_TO_RERUN = {"complex", "line100"}
SPARE_PARTS = 12


def unit(rng: random.Random, name: str, stage: int, capacity: int) -> Row:
    modes = [{"id": "trip", "mttf": rng.randint(20000, 90000), "repair": f"lognormal(mean={rng.randint(4, 16)}h, sd=6h)", "crew": "ops"},
             {"id": "wear", "failure": f"weibull(shape=2, scale={rng.randint(15, 40)}y)", "mttr": rng.randint(24, 120), "crew": "mech",
              "spare": f"part{stage % SPARE_PARTS}"},
             {"id": "fouling", "mttf": rng.randint(60000, 200000), "mttr": 24, "remaining": 0.8, "crew": "mech"}]
    row: Row = {"id": name, "system": f"system{stage // 5}", "capacity": capacity, "modes": modes}
    if stage % 10 == 0:
        row["ramp_up"] = {"duration": rng.randint(6, 24), "remaining": 0.5}
    return row


def add_train(rng: random.Random, rows: dict[str, list[Row]], train: int, stages: int) -> list[str]:
    """Add stages of single, half-size and spared units from the feed to the tank, with crossovers to the train before. Return the units."""
    nodes, edges = rows["nodes"], rows["edges"]
    before = ["feed"]
    members: list[str] = []
    for stage in range(stages):
        kind = rng.choice(["single", "single", "halves", "spared"])
        names = [f"T{train}S{stage}{letter}" for letter in ([""] if kind == "single" else ["A", "B"])]
        nodes += [unit(rng, name, stage, 55 if kind == "halves" else 105) for name in names]
        edges += [{"from": a, "to": b} for a in before for b in names]
        if kind == "spared":
            rows["standby"].append({"id": f"pair{train}-{stage}", "members": names, "switch_time": "10min"})
        before = names
        members += names
        if stage % 15 == 7:
            header = f"header{train}-{stage}"
            nodes.append({"id": header})
            edges += [{"from": a, "to": header} for a in before]
            if train:
                edges.append({"from": f"header{train - 1}-{stage}", "to": header, "capacity": 30, "directed": False})
            before = [header]
    edges += [{"from": a, "to": "tank"} for a in before]
    return members


def plant(rng: random.Random, trains: int, stages: int) -> Row:
    """Long trains with power, crews, spares, a tank, trips of a whole train and turnarounds."""
    power = [f"gen{i}" for i in range(trains + 1)]
    rows: dict[str, list[Row]] = {
        "nodes": [{"id": "feed", "supply": 100 * trains}, {"id": "tank", "storage": {"volume": 600 * trains}},
                  {"id": "ship", "demand": 98 * trains},
                  *({"id": name, "mttf": 2500, "mttr": 20, "crew": "ops", "system": "power"} for name in power)],
        "edges": [{"from": "tank", "to": "ship"}],
        "standby": [{"id": "power", "members": power, "duty": trains, "switch_time": "20min", "start_failure": 0.02}],
        "needs": [],
        "maintenance": [],
        "groups": [],
        "crews": [{"id": "ops", "size": trains + 1}, {"id": "mech", "size": trains}],
        "spares": [{"id": f"part{k}", "stock": 2, "lead_time": "30d"} for k in range(SPARE_PARTS)],
    }
    for train in range(trains):
        members = add_train(rng, rows, train, stages)
        rows["needs"].append({"id": f"power{train}", "of": power, "at_least": train + 1, "members": members})
        rows["maintenance"].append({"id": f"turnaround{train}", "members": members, "first": f"{2 + train / 4}y", "every": "5y",
                                    "duration": f"{rng.randint(6, 12)}d", "renews": True})
        rows["groups"].append({"id": f"shutdown{train}", "members": members, "failure_rate": f"{rng.randint(2, 8)}/y", "mttr": 2})
    return {"horizon": "25y", "replications": 200, **rows}


def line(rng: random.Random, machines: int) -> Row:
    """Machines in a row, with a buffer between each two."""
    buffers = [{"id": f"b{k}", "storage": {"volume": rng.randint(10, 60), "initial": 0.5}} for k in range(1, machines)]
    edges = [{"id": f"m{k}", "from": f"b{k}", "to": f"b{k + 1}", "capacity": rng.randint(10, 13) / 10,
              "mttf": rng.randint(80, 200), "mttr": 10} for k in range(machines)]
    return {"horizon": "1y", "replications": 100, "store_order": "downstream", "edges": edges,
            "nodes": [{"id": "b0", "supply": 2}, *buffers, {"id": f"b{machines}", "demand": 1}]}


def utility(rng: random.Random, feeders: int) -> Row:
    """Radial feeders of switched sections, each with a fused lateral to a load. The feeders are tied in pairs at their ends."""
    nodes: list[Row] = [{"id": "grid", "supply": "unlimited"}]
    edges: list[Row] = []

    def add_line(start: str, end: str, **devices: object) -> None:
        failing = {"length": rng.randint(3, 20) / 10, "failure_rate": "0.065/km/y", "mttr": 5}
        edges.append({"from": start, "to": end, "directed": False, **failing, **devices})

    for feeder in range(feeders):
        for k in range(SECTIONS):
            joint, load = f"j{feeder}-{k}", f"load{feeder}-{k}"
            nodes += [{"id": joint}, {"id": load, "demand": rng.randint(5, 40) / 100, "customers": rng.randint(1, 200)}]
            if k:
                add_line(f"j{feeder}-{k - 1}", joint, switch="from", capacity=9)
            else:
                add_line("grid", joint, breaker="from", capacity=9)
            add_line(joint, load, breaker="from")
        if feeder % 2:
            ends = {"from": f"j{feeder - 1}-{SECTIONS - 1}", "to": f"j{feeder}-{SECTIONS - 1}"}
            edges.append({**ends, "directed": False, "normally_open": True, "capacity": 3})
    return {"horizon": "10y", "replications": 100, "sharing": "proportional", "switch_time": "1h", "nodes": nodes, "edges": edges}


def write(home: Path, name: str, seed: str) -> Path:
    study = home / seed / f"{name}.json"
    study.parent.mkdir(parents=True, exist_ok=True)
    rng = random.Random(f"{name}/{seed}")
    if name in PLANTS:
        study.write_text(json.dumps(plant(rng, *PLANTS[name])))
    else:
        study.write_text(json.dumps(line(rng, LINES[name]) if name in LINES else utility(rng, UTILITIES[name])))
    return study


def speed_over(other: Program, study: Path, ours: Run) -> float:
    """A speed means nothing unless both builds give the same answer, but for the order of their sums."""
    theirs = other.run(study, "--reruns", "0")
    found, expected = (run.metrics["unserved"].mean for run in (ours, theirs))
    if not math.isclose(found, expected, rel_tol=1e-9):
        sys.exit(f"{study.stem}, seed {study.parent.name}: unserved is {found}, but {other.path} finds {expected}")
    return theirs.cpu_seconds / ours.cpu_seconds


def row(availsim: Program, studies: list[Path], with_reruns: bool, against: Program | None) -> list[str]:
    plain, reruns, speeds = [], [], []
    for study in studies:
        run = availsim.run(study, "--reruns", "0")
        plain.append(run)
        if against:
            speeds.append(speed_over(against, study, run))
        if with_reruns:
            reruns.append(availsim.run(study).cpu_seconds / run.cpu_seconds)
    cells = [studies[0].stem, duration(median(run.cpu_seconds for run in plain)),
             duration(median(run.cpu_seconds / run.events for run in plain)),
             f"{max(run.megabytes for run in plain):.0f} MB", spread(reruns) if reruns else "not run"]
    return [*cells, spread(speeds)] if speeds else cells


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--seeds", nargs="+", default=["1", "2", "3"], help="each gives other plants of the same families")
    parser.add_argument("--only", nargs="+", choices=list(STUDIES), default=list(STUDIES), help="time just these plants")
    parser.add_argument("--against", type=harness.program, metavar="BUILD", help="also give the speed over this build, with `--reruns 0`")
    parser.add_argument("--rerun", nargs="*", choices=list(STUDIES), default=[name for name in STUDIES if name not in SLOW_TO_RERUN],
                        help="time the default run of just these plants; by default, of all but the largest")
    parser.add_argument("--write", type=Path, metavar="DIR", help="only write the studies, as DIR/SEED/NAME.json")
    options = parser.parse_args()
    if options.write:
        for name in options.only:
            for seed in options.seeds:
                write(options.write, name, seed)
        return
    with harness.workspace(options.binary) as (availsim, home):
        header = "Study | With `--reruns 0` | Per event | Memory | The default run over it"
        studies = {name: [write(home, name, seed) for seed in options.seeds] for name in options.only}
        table(header + (" | Speed over the other build" if options.against else ""),
              (row(availsim, studies[name], name in options.rerun, options.against if name in PLANTS else None) for name in studies))


if __name__ == "__main__":
    main()
