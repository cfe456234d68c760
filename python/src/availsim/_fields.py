"""The names that a study knows, from the program's own schema."""

import json
import re
from functools import cache
from typing import Any

from ._program import call

FAILURE = frozenset({"mttf", "mtbf", "failure_rate", "failure", "forced_outage_rate", "unavailability", "availability", "modes"})


@cache
def _schema() -> dict[str, Any]:
    schema: dict[str, Any] = json.loads(call(["schema"]))
    return schema


def of_study() -> set[str]:
    return set(_schema()["properties"])


def of_mode() -> set[str]:
    return set(_schema()["definitions"]["mode"]["properties"])


def of_row(section: str) -> set[str]:
    form = _schema()["properties"][section]
    while "properties" not in form:
        form = form["anyOf"][0] if "anyOf" in form else form["items"]
    return set(form["properties"])


def key(name: object) -> str:
    """Spell a name as the program does, to which case and spacing do not matter."""
    return re.sub(r"[\s_-]+", "_", str(name).strip().lower())
