"""Synthetic years of hourly load, wind, sun and river flow, for a summer-peaking system of three areas."""
import math
import random

HOURS = 8784
Series = list[float]


def drift(rng: random.Random, memory: float) -> Series:
    """Standard normal noise whose correlation falls by a factor of e in `memory` hours."""
    keep = math.exp(-1 / memory)
    fresh, value, values = math.sqrt(1 - keep * keep), rng.gauss(0, 1), []
    for _ in range(HOURS):
        value = keep * value + fresh * rng.gauss(0, 1)
        values.append(value)
    return values


def bump(x: float, centre: float, width: float) -> float:
    return math.exp(-(((x - centre) / width) ** 2))


SUMMER = [bump(t / 24, 205, 62) for t in range(HOURS)]
AFTERNOON = [bump(t % 24, 15, 6) for t in range(HOURS)]
# The sine of the sun's height at 35° north, roughly.
SUN = [max(0.0, -0.23 * math.cos(math.tau * t / HOURS) - 0.78 * math.cos(math.tau * (t + 0.5) / 24)) for t in range(HOURS)]


def loads(rng: random.Random, areas: int) -> list[Series]:
    """Factors that peak near 1 on hot afternoons and average about half of that. Heat waves strike all areas at once."""
    heat = drift(rng, 96)
    shape = [(0.37 + 0.07 * summer + (0.12 + summer * (0.30 + 0.04 * hot)) * AFTERNOON[t]) * (0.95 if t // 24 % 7 > 4 else 1)
             for t, (summer, hot) in enumerate(zip(SUMMER, heat, strict=True))]
    return [[share * (1 + 0.025 * own) for share, own in zip(shape, drift(rng, 12), strict=True)] for _ in range(areas)]


def winds(rng: random.Random, farms: int) -> list[Series]:
    """Shares of the rating, a third on average and least in summer."""
    fronts = drift(rng, 30)
    return [[1 / (1 + math.exp(0.8 + 1.8 * summer - 2 * front - 1.2 * gust))
             for summer, front, gust in zip(SUMMER, fronts, drift(rng, 8), strict=True)] for _ in range(farms)]


def suns(rng: random.Random, plants: int) -> list[Series]:
    """Shares of the rating, a quarter on average. No two plants are alike by day."""
    sky = [height * min(1.0, max(0.2, 0.95 + 0.2 * clear)) for height, clear in zip(SUN, drift(rng, 20), strict=True)]
    return [[light and light * (1 - 0.2 * rng.random()) for light in sky] for _ in range(plants)]


def rivers(rng: random.Random, count: int) -> list[Series]:
    """Shares of the rating, near a half on average and greatest on summer afternoons."""
    return [[min(1.0, max(0.05, 0.22 + 0.25 * summer + 0.4 * afternoon + 0.1 * wet))
             for summer, afternoon, wet in zip(SUMMER, AFTERNOON, drift(rng, 200), strict=True)] for _ in range(count)]
