"""The ways in which a study can grow, each as a function from a size to a study, for growth.py."""
import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

Row = dict[str, object]
Study = dict[str, object]
Wiring = Callable[[list[Row]], Study]

FAILING: Row = {"mttf": 1000, "mttr": 20}


def units(count: int, prefix: str = "u") -> list[Row]:
    return [{"id": f"{prefix}{k}", **FAILING} for k in range(count)]


def ids(rows: list[Row]) -> list[object]:
    return [row["id"] for row in rows]


def parallel(rows: list[Row], needed: float = 1) -> Study:
    """Edges of capacity 1 side by side, of which the demand takes the share that is needed."""
    return {"nodes": [{"id": "source", "supply": "unlimited"}, {"id": "sink", "demand": round(needed * len(rows))}],
            "edges": [row | {"from": "source", "to": "sink", "capacity": 1} for row in rows]}


def series(rows: list[Row]) -> Study:
    """Edges of capacity 1 end to end."""
    joints = [f"joint{k}" for k in range(1, len(rows))]
    return {"nodes": [{"id": "source", "supply": "unlimited"}, *({"id": joint} for joint in joints), {"id": "sink", "demand": 1}],
            "edges": [row | {"from": tail, "to": head, "capacity": 1}
                      for row, (tail, head) in zip(rows, pairwise(["source", *joints, "sink"]), strict=True)]}


def with_helpers(study: Study, helpers: list[Row]) -> Study:
    """Add nodes that carry nothing, for needs to list."""
    nodes = study["nodes"]
    assert isinstance(nodes, list)
    return study | {"nodes": nodes + helpers}


def own_needs(wiring: Wiring, size: int) -> Study:
    needs = [{"id": f"need{k}", "members": [f"u{k}"], "of": [f"helper{k}"]} for k in range(size)]
    return with_helpers(wiring(units(size)), units(size, "helper")) | {"needs": needs}


def standby_set(size: int) -> Study:
    members = units(size)
    standby = {"id": "set", "members": ids(members), "duty": round(0.9 * size), "switch_time": "10min"}
    return parallel(members, 0.9) | {"standby": [standby]}


def set_paths(size: int) -> Study:
    return parallel(units(size)) | {"set": {f"edges.u{k}.mttr": 10 for k in range(size)}}


def sampled_paths(size: int) -> Study:
    vary = {f"edges.u{k}.mttr": "uniform(min=10h, max=30h)" for k in range(size)}
    return parallel(units(size)) | {"sweep": {"sample": {"count": 4, "vary": vary}}}


def modes(size: int) -> Study:
    return series([{"id": "unit", "modes": units(size, "mode")}])


def long_need(size: int) -> Study:
    helpers = units(size, "helper")
    need = {"id": "need", "members": ["u0"], "of": ids(helpers), "at_least": round(0.98 * size)}
    return with_helpers(series(units(1)), helpers) | {"needs": [need]}


def paused_ageing(wiring: Wiring, size: int) -> Study:
    return wiring(units(size)) | {"age_when_stopped": False}


def own_profiles(wiring: Wiring, size: int) -> Study:
    """Each unit has its own rating for each month."""
    rng = random.Random("profiles")
    profiles = {f"p{k}": {"step": "1mo", "values": [rng.randint(80, 100) / 100 for _ in range(12)]} for k in range(size)}
    return wiring([row | {"profile": f"p{k}"} for k, row in enumerate(units(size))]) | {"profiles": profiles}


def regions(tie: Callable[[int], int], size: int) -> Study:
    """Each region has a demand, a unit with a tenth to spare, and a weak tie to an earlier region."""
    nodes: list[Row] = []
    for k, unit in enumerate(units(size)):
        nodes += [{"id": f"bus{k}", "demand": 10, "region": f"r{k}"}, unit | {"at": f"bus{k}", "supply": 11}]
    edges = [{"from": f"bus{tie(k)}", "to": f"bus{k}", "capacity": 3, "directed": False} for k in range(1, size)]
    return {"sharing": "local", "nodes": nodes, "edges": edges}


def feeders(size: int) -> Study:
    """Radial feeders of ten sections, with a priced demand at the end of each section."""
    nodes = [{"id": f"load{k}", "demand": 1, "customers": 10, "price": 1 + k % 3} for k in range(size)]
    edges = [unit | {"from": f"load{k - 1}" if k % 10 else "grid", "to": f"load{k}", "capacity": 12} for k, unit in enumerate(units(size))]
    return {"sharing": "proportional", "nodes": [{"id": "grid", "supply": "unlimited"}, *nodes], "edges": edges}


def classes(size: int) -> Study:
    nodes: list[Row] = [{"id": "bus"}]
    for k, unit in enumerate(units(size)):
        nodes += [unit | {"at": "bus", "supply": 1}, {"id": f"load{k}", "at": "bus", "demand": 1, "priority": k + 1}]
    return {"nodes": nodes}


@dataclass
class Shape:
    words: str
    size: int  # the smaller of the two that are timed
    study: Callable[[int], Study]
    command: str = "run"


SHAPES = {
    "needs-parallel": Shape("Units in parallel, each with its own need", 1000, partial(own_needs, parallel)),
    "needs-series": Shape("Units in series, each with its own need", 1000, partial(own_needs, series)),
    "standby": Shape("Members of one standby set", 500, standby_set),
    "set": Shape("Paths under `set`, for `check`", 500, set_paths, "check"),
    "sample": Shape("Paths in `sweep.sample`", 300, sampled_paths, "sweep"),
    "modes": Shape("Modes of one component", 1000, modes),
    "need-of": Shape("The `of` list of one need", 1000, long_need),
    "ageing-parallel": Shape("Units in parallel, with `age_when_stopped: false`", 1000, partial(paused_ageing, parallel)),
    "ageing-series": Shape("Units in series, with `age_when_stopped: false`", 1000, partial(paused_ageing, series)),
    "profiles-parallel": Shape("Units in parallel, with a profile each", 1000, partial(own_profiles, parallel)),
    "profiles-series": Shape("Units in series, with a profile each", 1000, partial(own_profiles, series)),
    "regions-chain": Shape("Regions in a chain, with `sharing: local`", 1000, partial(regions, lambda k: k - 1)),
    "regions-star": Shape("Regions tied to one, with `sharing: local`", 1000, partial(regions, lambda _: 0)),
    "feeders": Shape("Demands on radial feeders, with `sharing: proportional`", 1000, feeders),
    "classes": Shape("Priority classes", 300, classes),
}
