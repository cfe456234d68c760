"""Answers by enumeration, with NetworkX's maximum flow."""

import itertools
import math

import networkx as nx


def enumerated(loads, parts, limits=None):
    """Return the chance of a shortfall, and its mean size.

    A part is (unavailability, {(from, to): capacity}), where a generator leads from None. `limits` caps the sum over a pair.
    """
    chance = unserved = 0
    for state in itertools.product(*[(True, False) if down else (True,) for down, _ in parts]):
        weight = math.prod(1 - down if up else down for up, (down, _) in zip(state, parts, strict=True))
        capacities = {(region, "sink"): load for region, load in loads.items()}
        for up, (_, arcs) in zip(state, parts, strict=True):
            for (start, end), capacity in arcs.items():
                capacities[start or "source", end] = capacities.get((start or "source", end), 0) + up * capacity
        graph = nx.DiGraph((*pair, {"capacity": min(sum_, (limits or {}).get(pair, math.inf))}) for pair, sum_ in capacities.items())
        short = sum(loads.values()) - nx.maximum_flow_value(graph, "source", "sink")
        chance, unserved = chance + weight * (short > 1e-9), unserved + weight * short
    return chance, unserved


def assert_near(result, metric, wanted, precision=0.03):
    mean, se = result.metrics.loc[metric, ["mean", "se"]]
    assert se <= precision * wanted and abs(mean - wanted) <= 4 * se + 1e-9, (metric, mean, se, wanted)
