"""A PyPSA network as a study."""

import math
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import _fields
from ._grid import Grid, Row, Store, Values
from ._problems import StudyError
from ._values import is_list

if TYPE_CHECKING:
    import pypsa

MOST_STEPS = 200_000
WARMUP = "90d"
LOAD_SHEDDING = re.compile(r"load[ _-]?shed", re.IGNORECASE)
# Attributes that bind in PyPSA and have no counterpart, each with the value at which it does nothing.
LEFT_BEHIND = {
    "committable": False, "maintainable": False, "ramp_limit_up": math.nan, "ramp_limit_down": math.nan, "standing_loss": 0,
    "e_sum_max": math.inf, "e_sum_min": -math.inf, "state_of_charge_set": math.nan, "e_set": math.nan, "delay": 0,
    "p_set": 0, "p_dispatch_set": math.nan, "p_store_set": math.nan,
}  # fmt: skip


def from_pypsa(network: "pypsa.Network", *, investment_period: int | None = None, **settings: object) -> dict[str, Any]:
    """Return a transport model of a network, over its snapshots or those of one `investment_period`. Keywords are keys of the study.

    PyPSA holds no failure data. Add columns such as `forced_outage_rate` and `mttr` to its tables, or give them by carrier:
    `types={"gas": {"forced_outage_rate": 0.05, "mttr": "2d"}}`.
    """
    if not hasattr(network, "snapshot_weightings"):
        raise StudyError(f"from_pypsa takes a pypsa.Network, not a {type(network).__name__}")
    if getattr(network, "has_scenarios", False):
        raise StudyError("the network has several scenarios; pass one, as in network.get_scenario(name)")
    grid = _Reader(network, investment_period).grid
    if not grid.has_failures() and not {"types", "modes", "groups"} & settings.keys():
        grid.remark("the network has no failure data, so nothing fails; add columns such as forced_outage_rate and mttr, or pass types=")
    return grid.study({"name": network.name or "PyPSA network", "flow_unit": "MW"}, settings, WARMUP)


class _Component:
    """A row of one of PyPSA's tables, with its time series."""

    def __init__(self, reader: "_Reader", table: str, name: str, static: Row) -> None:
        self.reader, self.table, self.name, self.static = reader, table, name, static

    def varying(self, attribute: str) -> pd.Series | None:
        frame = getattr(self.reader.network, f"{self.table}_t").get(attribute)
        return frame[self.name] if frame is not None and self.name in frame.columns else None

    def __getitem__(self, attribute: str) -> Values:
        """Return the value in each step of the study."""
        series = self.varying(attribute)
        if series is None:
            values = np.full(len(self.reader.rows), float(self.static[attribute]))
        else:
            values = series.reindex(self.reader.network.snapshots).to_numpy(float)[self.reader.rows]
        if np.isnan(values).any():
            raise StudyError(f'network.{self.table}, row "{self.name}": {attribute} has a missing value; fill it in')
        return values

    def size(self, attribute: str) -> float:
        """Return a nominal size: for what is extendable, the optimised one."""
        if self.static.get(f"{attribute}_extendable"):
            if self.reader.solved:
                return max(float(self.static[f"{attribute}_opt"]), 0)
            self.reader.grid.remark(f"the network is not optimised, so what is extendable has its present {attribute}", self.name)
        return float(self[attribute][0])

    def bus(self, column: str = "bus") -> Row:
        if self.static[column] not in self.reader.buses:
            raise StudyError(f'network.{self.table}, row "{self.name}": there is no bus "{self.static[column]}"; add it')
        return self.reader.buses[self.static[column]]

    def fields(self) -> Row:
        """Return the carrier as the type, and the failure data that the user has added as columns."""
        cells = {_fields.key(column): value for column, value in self.static.items() if _fields.key(column) in self.reader.failure_fields}
        given = {key: value for key, value in cells.items() if is_list(value) or not pd.isna(value) and value != ""}
        if not _fields.FAILURE & given.keys():
            given = {key: value for key, value in given.items() if key in ("mttr", "repair", "repair_rate")}
        if re.search(r"/\s*\d*\s*(km|mi|m)\b", str(given.get("failure_rate"))) and "length" in self.static:
            given["length"] = f"{self.static['length']}km"
        return ({"type": self.static["carrier"]} if self.static.get("carrier") else {}) | given


class _Reader:
    def __init__(self, network: Any, period: int | None) -> None:  # noqa: ANN401 (only its tables are used, which every version has)
        self.network, self.period = network, period
        self.failure_fields = (_fields.of_mode() | {"modes"}) - {"id", "length", "delay"}
        self.solved = bool(getattr(network, "is_solved", not network.generators_t.p.empty))
        self._read_snapshots()
        self.buses = {name: self._bus(name, static) for name, static in network.buses.to_dict("index").items()}
        if len(carriers := {"AC" if carrier in ("DC", "") else carrier for carrier in network.buses.carrier}) > 1:
            self.grid.remark("the buses' carriers are treated as one commodity, in MW", *sorted(carriers))
        for generator in self._components("generators"):
            self._generator(generator)
        for load in self._components("loads"):
            self._load(load)
        for unit in self._components("storage_units"):
            self._storage_unit(unit)
        links = list(self._components("links"))
        self.chargers: set[str] = set()
        self.dischargers: set[str] = set()
        for store in self._components("stores"):
            self._store(store, links)
        for table in ("lines", "transformers"):
            for branch in self._components(table):
                self._passive_branch(branch)
        for link in links:
            self._link(link)
        for table in ("processes", "shunt_impedances", "global_constraints"):
            if len(names := getattr(network, table, pd.DataFrame()).index):
                self.grid.remark(f"{table} are left behind", *names)

    def _read_snapshots(self) -> None:
        """A snapshot lasts as many hours as its weighting for generators. `rows` gives the snapshot of each equal step."""
        snapshots, weightings, remarks = self.network.snapshots, self.network.snapshot_weightings, []
        rows = np.arange(len(snapshots))
        if isinstance(snapshots, pd.MultiIndex):
            periods = list(snapshots.unique(0))
            if self.period is None:
                self.period = periods[0]
                if len(periods) > 1:
                    remarks.append(f"only the investment period {self.period} is carried over; investment_period= picks another")
            rows = rows[snapshots.get_level_values(0) == self.period]
            snapshots = snapshots.get_level_values(-1)
            if not len(rows):
                raise StudyError(f"investment_period: there is no {self.period}; choose from {', '.join(map(str, periods))}")
        elif self.period is not None:
            raise StudyError("investment_period: the network has none; leave it out")
        hours = weightings["generators"].to_numpy(float)[rows]
        if not (np.isfinite(hours) & (hours >= 0)).all() or hours.sum() * 3600 < 1:
            raise StudyError("network.snapshot_weightings: give each snapshot the hours that it stands for")
        seconds = np.round(hours * 3600).astype(np.int64)
        step = int(np.gcd.reduce(seconds))
        if seconds.sum() // step > max(MOST_STEPS, len(rows)):
            step = math.ceil(seconds.sum() / MOST_STEPS)
            remarks.append(f"the snapshots' weightings are rounded to steps of {step} s")
        ends = np.round(np.cumsum(seconds) / step)
        self.rows = rows[np.searchsorted(ends, np.arange(ends[-1]), side="right")]

        times, start = snapshots[rows], None
        if isinstance(times, pd.DatetimeIndex):
            if np.array_equal((times[1:] - times[:-1]).total_seconds(), seconds[:-1]):
                start = times[0].tz_localize(None)
            else:
                remarks.append("the snapshots' times disagree with snapshot_weightings; the weightings hold, with no calendar")
        if len(self.network.storage_units) + len(self.network.stores) and not np.allclose(weightings["stores"].to_numpy()[rows], hours):
            remarks.append("stores follow the snapshots' weightings for generators, since their own differ")
        self.grid = Grid(pd.Timedelta(seconds=step), len(self.rows), start)
        for text in remarks:
            self.grid.remark(text)

    def _components(self, table: str) -> Iterator[_Component]:
        for name, static in getattr(self.network, table).to_dict("index").items():
            built = self.period is None or "build_year" not in static or 0 <= self.period - static["build_year"] < static["lifetime"]
            if not static.get("active", True) or not built:
                continue
            component = _Component(self, table, name, static)
            for attribute, idle in LEFT_BEHIND.items() if table != "loads" else ():
                series = component.varying(attribute)
                values = np.asarray([static.get(attribute, idle)] if series is None else series)
                if (~pd.isna(values) & (values != idle)).any():
                    self.grid.remark(f"{attribute} is left behind", name)
            if table in ("generators", "links") and (component["p_min_pu"] > 0).any():
                self.grid.remark("a p_min_pu above 0 is left behind, so nothing must run", name)
            if table in ("storage_units", "stores") and static["sign"] != 1:
                self.grid.remark("the sign of a store is left behind", name)
            yield component

    def _bus(self, name: str, static: Row) -> Row:
        fields = _Component(self, "buses", name, static).fields()
        fields.pop("type", None)  # a carrier such as AC is also that of the lines, whose failure data the bus must not take
        place = {axis: static[axis] for axis in "xy"} if static["x"] or static["y"] else {}
        return self.grid.node(name, "bus", {"region": name, **place, **fields})

    def _generator(self, generator: _Component) -> None:
        name, carrier, sign = generator.name, generator.static["carrier"], generator.static["sign"]
        if LOAD_SHEDDING.search(f"{name} {carrier}") or carrier.lower() == "load":
            self.grid.remark("generators that stand for load shedding are left out, since they would hide every shortfall", name)
            return
        size = generator.size("p_nom") * abs(sign)
        upper, lower = generator["p_max_pu"], generator["p_min_pu"]
        if sign < 0:
            upper, lower = -lower, -upper
        if (lower < 0).any():
            self.grid.remark("what generators can consume is left behind", name)
        row = self.grid.node(name, "generator", {"at": generator.bus()["id"], **generator.fields()})
        self.grid.rate(row, "supply", self._times(size, upper, name), "generation", size if math.isfinite(size) else 0)

    def _load(self, load: _Component) -> None:
        power = -load.static["sign"] * load["p_set"]
        at = {"at": load.bus()["id"]}
        if (power > 0).any() or not power.any():
            self.grid.rate(self.grid.node(load.name, "load", at), "demand", power.clip(min=0), "load")
        if (power < 0).any():
            self.grid.remark("a negative load is carried over as a supply, which need not be used", load.name)
            self.grid.rate(self.grid.node(load.name, "supply", at), "supply", (-power).clip(min=0), "generation")

    def _storage_unit(self, unit: _Component) -> None:
        grid, name, size = self.grid, unit.name, unit.size("p_nom")
        volume, host = size * unit.static["max_hours"], unit.bus()["id"]
        if not math.isfinite(volume):
            grid.remark("stores of unlimited size are left out", name)
            return
        draw, fill = self._times(size, unit["p_max_pu"], name), self._times(size, -unit["p_min_pu"], name)
        into, out = (grid.mean(unit[key], key, name) for key in ("efficiency_store", "efficiency_dispatch"))
        level = self._level(unit, "state_of_charge", "state_of_charge_initial", "cyclic_state_of_charge")
        inflow = unit["inflow"]
        if (inflow < 0).any():
            grid.remark("negative inflow is left behind", name)
        if not (inflow > 0).any():
            grid.store(grid.node(name, "storage", {"at": host, **unit.fields()}), Store(volume, level, fill, draw, into, out))
            return
        # Inflow reaches the reservoir with no loss and at any rate, and leaves by the turbine. So all is counted as the output it gives.
        row, inflow = grid.node(name, "storage", unit.fields()), inflow.clip(min=0) * out
        grid.rate(row, "supply", inflow, "inflow")
        grid.join(row, host, draw, fill)
        if fill.any() and into * out < 1:
            grid.remark("where a unit both pumps and has inflow, inflow that is stored bears the pump's losses too", name)
        grid.store(row, Store(volume * out, level * out, inflow + fill, draw, into * out if fill.any() else 1, 1))

    def _store(self, store: _Component, links: list[_Component]) -> None:
        """A store takes on the losses of a pair of links that only charge and discharge it."""
        grid, name, size = self.grid, store.name, store.size("e_nom")
        if not math.isfinite(size):
            grid.remark("stores of unlimited size are left out", name)
            return
        floor, ceiling = (size * grid.mean(store[key], key, name) for key in ("e_min_pu", "e_max_pu"))
        bus, n = store.static["bus"], self.network
        into, out = ([link for link in links if link.static[end] == bus] for end in ("bus1", "bus0"))
        others = [n.generators.bus, n.loads.bus, n.storage_units.bus, n.stores.bus.drop(name)]
        others += [table[end] for table in (n.lines, n.transformers) for end in ("bus0", "bus1")]
        paired = (
            len(into) == len(out) == 1
            and into[0].static["bus0"] == out[0].static["bus1"]
            and all((link["p_min_pu"] >= 0).all() and (link["efficiency"] <= 1).all() for link in into + out)
            and not any((column == bus).any() for column in others)
        )
        efficiencies = [grid.mean(link["efficiency"], "efficiency", link.name) for link in into + out] if paired else [1, 1]
        # The links limit the rates. A store must state one for filling where a supply is unlimited, and this one fills it in a second.
        fill, draw = np.array([(ceiling - floor) * 3600]), np.array([math.inf])
        level = self._level(store, "e", "e_initial", "e_cyclic") - floor
        row = grid.node(name, "store", {"at": store.bus()["id"], **store.fields()})
        grid.store(row, Store(ceiling - floor, level, fill, draw, efficiencies[0], efficiencies[1]))
        if paired:
            self.chargers.add(into[0].name)
            self.dischargers.add(out[0].name)

    def _level(self, store: _Component, result: str, initial: str, cyclic: str) -> float:
        self.grid.remark("stores are run for adequacy alone, with no foresight: they fill from any surplus and draw only in a shortfall")
        if not (store.static[cyclic] or self.period is not None and store.static.get(f"{cyclic}_per_period")):
            return float(store.static[initial])
        if self.solved and store.varying(result) is not None:
            return float(store[result][-1])
        self.grid.remark("cyclic stores start empty, since the network is not optimised; set nodes.ID.storage.initial", store.name)
        return 0

    def _passive_branch(self, branch: _Component) -> None:
        size = branch.size("s_nom")
        if branch.table == "transformers" and branch.static["type"] and not branch.static["s_nom_extendable"]:
            size = float(self.network.transformer_types.s_nom.get(branch.static["type"], size))
        if size == 0:
            self.grid.remark("branches with an s_nom of 0 carry nothing", branch.name)
        limit = self._times(size, branch["s_max_pu"], branch.name)
        self.grid.branch(branch.name, branch.table[:-1], (branch.bus("bus0"), branch.bus("bus1")), limit, limit, branch.fields())
        self.grid.remark("branches carry any flow up to their ratings: impedances, losses and Kirchhoff's voltage law are left behind")

    def _link(self, link: _Component) -> None:
        """p_nom limits the flow at bus0. Flow here has no losses, so each direction is limited to what would arrive."""
        name, size, efficiency = link.name, link.size("p_nom"), link["efficiency"]
        if (efficiency != 1).any() and name not in self.chargers | self.dischargers:
            self.grid.remark("links deliver at most p_nom × efficiency, but the sending bus gives only what arrives", name)
        forward = self._times(size, link["p_max_pu"] * (1 if name in self.chargers else efficiency.clip(min=0)), name)
        backward = self._times(size, -link["p_min_pu"], name)
        if any(re.fullmatch(r"bus([2-9]|\d\d+)", column) and isinstance(bus, str) and bus for column, bus in link.static.items()):
            self.grid.remark("links keep bus0 and bus1, and their further buses are left behind", name)
        self.grid.branch(name, "link", (link.bus("bus0"), link.bus("bus1")), forward, backward, link.fields())

    def _times(self, size: float, per_unit: Values, name: str) -> Values:
        """Return a limit in MW. No profile can turn an unlimited rating off."""
        per_unit = per_unit.clip(min=0)
        if math.isfinite(size):
            return size * per_unit
        if per_unit.any() and not per_unit.all():
            self.grid.remark("what is of unlimited size is unlimited at all times", name)
        return np.full(len(per_unit), math.inf if per_unit.any() else 0)
