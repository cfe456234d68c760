#!/usr/bin/env python3
"""Write the synthetic hourly series of the example `grid`: scripts/grid_series.py configs

They are smooth seasons and days with random weather on top, and describe no real place.
"""

import csv
import math
import random
import sys
from pathlib import Path

HOURS = 8760
# For each weather year: its seed, and how much colder and calmer than usual its winter is.
YEARS = {"mild": (1, 0.0), "harsh": (2, 0.6)}


def drift(rng: random.Random, memory_hours: float) -> list[float]:
    """A standard normal series that forgets its past over the given time."""
    kept = math.exp(-1 / memory_hours)
    values = [rng.gauss(0, 1)]
    while len(values) < HOURS:
        values.append(kept * values[-1] + math.sqrt(1 - kept**2) * rng.gauss(0, 1))
    return values


def year(seed: int, harshness: float) -> list[list[str]]:
    rng = random.Random(seed)
    chill, breeze, cloud = drift(rng, 96), drift(rng, 30), drift(rng, 18)
    rows = [["hour", "load", "wind", "sun"]]
    for hour in range(HOURS):
        winter, clock = math.cos(2 * math.pi * (hour / HOURS - 0.04)), hour % 24
        harsh = harshness * max(winter, 0)
        daily = 0.13 * math.exp(-(((clock - 9) / 3.5) ** 2)) + 0.22 * math.exp(-(((clock - 18) / 3) ** 2))
        weekend = 0.06 if hour // 24 % 7 in (4, 5) else 0
        load = 0.6 + 0.1 * winter + daily - weekend + 0.03 * (chill[hour] + harsh)
        speed = 7.5 + winter + 3 * (breeze[hour] - harsh)
        wind = min(max(speed - 3, 0) / 9, 1) ** 2
        height = math.cos(2 * math.pi * (clock - 12) / 24) * 0.65 + 0.2 - 0.25 * winter
        sun = min(max(height, 0), 1) * (0.3 + 0.7 / (1 + math.exp(1.5 * cloud[hour])))
        rows.append([str(hour), f"{load:.3f}", f"{round(wind, 2):g}", f"{round(sun, 2):g}"])
    return rows


def main(folder: Path) -> None:
    for name, (seed, harshness) in YEARS.items():
        with open(folder / f"grid-{name}.csv", "w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(year(seed, harshness))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
