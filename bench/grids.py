#!/usr/bin/env python3
"""Write the adequacy studies: grids.py DIR [SEED].

A system has the size of RTS-GMLC: three areas, 72 buses, 120 lines, 73 thermal units, and 80 wind, solar and hydro units
with a year of hourly output each. All of it is synthetic. Another SEED gives other networks and other weather.
"""
import csv
import json
import random
import sys
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

import weather

AREAS, LOW_BUSES, BUSES = 3, 10, 24  # the first buses of an area are at low voltage
AREA_LOAD = 2850
SHORT_HOURS = 15  # expected in a year, with no batteries and no line limits

# How many, MW, mttf, mttr. The sizes and outages are those of RTS-GMLC's fleet.
THERMAL = [(1, 400, 1100, 150), (10, 355, 967, 33), (2, 350, 1150, 100), (7, 155, 960, 40),
           (7, 76, 1960, 40), (27, 55, 969, 31), (12, 20, 450, 50), (7, 12, 2940, 60)]
RENEWABLE = {"wind": (4, 625), "solar": (56, 45), "hydro": (20, 50)}  # how many, MW

Row = dict[str, str | float]


@dataclass(frozen=True)
class Kind:
    """With the defaults of the last four fields, a study is in format 1, which every release reads."""

    replications: int
    batteries: int = 0  # in each system
    systems: int = 1
    zonal: bool = False  # one bus for each area
    classes: int = 1
    efficiency: float = 1
    regions: bool = False
    weather_years: int = 1


STUDIES = {
    "nodal": Kind(1000),
    "zonal-batteries": Kind(1000, batteries=12, zonal=True),
    "nodal-batteries": Kind(1000, batteries=12),
    "continent-batteries": Kind(20, batteries=6, systems=10),
}


def load_scale(load: weather.Series, renewable: weather.Series) -> float:
    """The factor on the load that gives SHORT_HOURS, so that every seed is about as hard."""
    chance = [1.0]  # of each whole number of thermal MW being up
    for count, size, mttf, mttr in THERMAL:
        up, pad = mttf / (mttf + mttr), [0.0] * size
        for _ in range(count):
            chance = [(1 - up) * without + up * with_it for without, with_it in zip(chance + pad, pad + chance, strict=True)]
    at_most = list(accumulate(chance))
    low, high = 0.0, 4.0
    while high - low > 1e-3:
        scale = (low + high) / 2
        needs = (int(scale * wanted - free) for wanted, free in zip(load, renewable, strict=True))
        hours = sum(at_most[min(need, len(at_most) - 1)] for need in needs if need > 0)
        low, high = (scale, high) if hours < SHORT_HOURS else (low, scale)
    return low


def write_year(path: Path, rng: random.Random) -> None:
    """Write a column of MW for each renewable unit, and one of factors for each area's load."""
    count = {source: units for source, (units, _) in RENEWABLE.items()}
    rivers = weather.rivers(rng, AREAS)
    shares = {"wind": weather.winds(rng, count["wind"]), "solar": weather.suns(rng, count["solar"]),
              "hydro": [rivers[k % AREAS] for k in range(count["hydro"])]}
    output = {f"{source}{k}": [size * share for share in series]
              for source, (_, size) in RENEWABLE.items() for k, series in enumerate(shares[source])}
    loads = weather.loads(rng, AREAS)
    scale = load_scale([AREA_LOAD * sum(hour) for hour in zip(*loads, strict=True)],
                       [sum(hour) for hour in zip(*output.values(), strict=True)])
    columns = output | {f"load{area}": [scale * factor for factor in series] for area, series in enumerate(loads)}
    line = ",".join(["%.1f"] * len(output) + ["%.4f"] * AREAS) + "\n"
    path.write_text(",".join(columns) + "\n" + "".join(line % hour for hour in zip(*columns.values(), strict=True)))


class Grid:
    """The rows of one study. Classes, efficiency and regions draw no random numbers, so they leave the network as it is."""

    def __init__(self, kind: Kind, rng: random.Random) -> None:
        self.kind, self.rng = kind, rng
        self.nodes: dict[str, Row] = {}
        self.edges: list[Row] = []
        for system in range(kind.systems):
            areas = range(system * AREAS, (system + 1) * AREAS)
            for area in areas:
                self.add_area(area)
            self.add_plants(areas)
            for k in range(6):
                self.line(self.hub(areas[k % AREAS]), self.hub(areas[(k + 1) % AREAS]), 175 if k == 0 else 500)
            for _ in range(2 if system else 0):
                self.line(self.hub(rng.randrange(areas.start)), self.hub(rng.choice(areas)), 100)

    def bus(self, area: int, number: int) -> str:
        return f"area{area}" if self.kind.zonal else f"bus{area}_{number}"

    def hub(self, area: int) -> str:
        return self.bus(area, self.rng.randrange(LOW_BUSES, BUSES))

    def line(self, a: str, b: str, capacity: int, mttf: int = 22_000, mttr: int = 11) -> None:
        if a != b:
            self.edges.append({"id": f"line{len(self.edges)}", "from": a, "to": b, "capacity": capacity, "directed": "false",
                               "mttf": round(mttf * self.rng.uniform(0.7, 1.4)), "mttr": mttr})

    def add_area(self, area: int) -> None:
        """A ring at each voltage, with chords, joined by five transformers."""
        buses = [self.bus(area, number) for number in range(BUSES)]
        low, high = buses[:LOW_BUSES], buses[LOW_BUSES:]
        for bus in buses:
            self.nodes[bus] = {"id": bus, "region": f"area{area}"} if self.kind.regions else {"id": bus}
        weights = [(bus, self.rng.uniform(70, 190)) for bus in low] + [(bus, self.rng.uniform(100, 330)) for bus in high[::2]]
        total = sum(weight for _, weight in weights)
        for k, (bus, weight) in enumerate(weights):
            node = self.nodes[bus]
            node |= {"demand": float(node.get("demand", 0)) + round(AREA_LOAD * weight / total), "profile": f"load{area % AREAS}"}
            if self.kind.classes > 1:
                node["priority"] = 1 + (area + k) % self.kind.classes
        for ring, chords, capacity in ((low, 2, 175), (high, 7, 500)):
            for k, bus in enumerate(ring):
                self.line(ring[k - 1], bus, capacity)
            for _ in range(chords):
                k = self.rng.randrange(len(ring))
                self.line(ring[k], ring[k - self.rng.randint(2, len(ring) // 2)], capacity)
        for bus in low[::2]:
            self.line(bus, self.hub(area), 400, mttf=438_000, mttr=768)

    def add_plants(self, areas: range) -> None:
        units: list[tuple[int, Row]] = [(size, {"supply": size, "mttf": mttf, "mttr": mttr})
                                        for count, size, mttf, mttr in THERMAL for _ in range(count)]
        for source, (count, size) in RENEWABLE.items():
            outages: Row = {"mttf": 1980, "mttr": 20} if source == "hydro" else {}
            units += [(size, {"supply": 1, "profile": f"{source}{k}", **outages}) for k in range(count)]
        for k, (size, unit) in enumerate(units):
            area = areas[k % AREAS]
            self.connect(unit, self.hub(area) if size > 100 else self.bus(area, self.rng.randrange(BUSES)))
        for _ in range(self.kind.batteries):
            rate, hours = 25 * self.rng.randint(1, 3), 2 * self.rng.randint(1, 2)
            store = {"volume": rate * hours, "fill_rate": rate, "draw_rate": rate}
            lossy = dict.fromkeys(("fill_efficiency", "draw_efficiency"), self.kind.efficiency) if self.kind.efficiency < 1 else {}
            battery: Row = {f"storage.{field}": value for field, value in (store | lossy).items()}
            self.connect(battery | {"mttf": 2400, "mttr": 48}, self.bus(self.rng.choice(areas), self.rng.randrange(BUSES)))

    def connect(self, unit: Row, bus: str) -> None:
        generates = "supply" in unit
        name = f"{'unit' if generates else 'battery'}{len(self.nodes)}"
        region: Row = {"region": self.nodes[bus]["region"]} if self.kind.regions else {}
        self.nodes[name] = {"id": name, **unit, **region}
        self.edges.append({"id": f"{name}-lead", "from": name, "to": bus, "directed": str(generates).lower()})


def write_rows(path: Path, rows: list[Row]) -> None:
    with path.open("w", newline="") as out:
        table = csv.DictWriter(out, sorted({column for row in rows for column in row}), lineterminator="\n")
        table.writeheader()
        table.writerows(rows)


def write_study(folder: Path, name: str, kind: Kind, seed: str) -> Path:
    """Write NAME.json and its tables. Studies of one seed share their files of weather."""
    folder.mkdir(parents=True, exist_ok=True)
    years = [f"weather-{seed}-{year}.csv" for year in range(kind.weather_years)]
    for file in years:
        if not (folder / file).exists():
            write_year(folder / file, random.Random(file))
    grid = Grid(kind, random.Random(f"grid/{seed}"))
    nodes = list(grid.nodes.values())
    write_rows(folder / f"{name}-nodes.csv", nodes)
    write_rows(folder / f"{name}-edges.csv", grid.edges)
    profiles = {node["profile"]: {"step": "1h", "file": years if len(years) > 1 else years[0], "column": node["profile"]}
                for node in nodes if "profile" in node}
    study = {"version": 2 if kind.regions or kind.efficiency < 1 or len(years) > 1 else 1, "flow_unit": "MW",
             "horizon": weather.HOURS, "warmup": 500, "replications": kind.replications,
             "nodes": f"{name}-nodes.csv", "edges": f"{name}-edges.csv", "profiles": profiles}
    path = folder / f"{name}.json"
    path.write_text(json.dumps(study, indent=1))
    return path


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    for study_name, study_kind in STUDIES.items():
        write_study(Path(sys.argv[1]), study_name, study_kind, sys.argv[2] if len(sys.argv) == 3 else "1")
