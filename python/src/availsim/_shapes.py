"""Brings the ways in which pandas users give profiles and series to the forms that a study has."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ._frames import has_times, heading_of
from ._values import is_list

Frame = pd.DataFrame | pd.Series


def profiles(given: object) -> object:
    if isinstance(given, pd.DataFrame):
        return {heading_of(label): profile({"file": given, "column": heading_of(label)}) for label in given.columns}
    return {name: profile(each) for name, each in given.items()} if isinstance(given, Mapping) else given


def profile(given: object) -> object:
    if _frames(given):
        given = {"file": given}
    elif is_list(given):
        given = {"values": given}
    if not isinstance(given, Mapping):
        return given
    fields = dict(given)
    values = fields.get("values")
    if isinstance(values, pd.Series) and "step" in fields and not has_times(values.index):
        return fields
    if _frames(values) and "file" not in fields:
        fields["file"] = fields.pop("values")
    if frames := _frames(fields.get("file")):
        if all(isinstance(frame, pd.Series) or frame.shape[1] == 1 for frame in frames) and "column" not in fields:
            fields["column"] = "factor"
            frames = [pd.DataFrame(frame).set_axis(["factor"], axis="columns") for frame in frames]
            fields["file"] = frames[0] if isinstance(fields["file"], Frame) else frames
        _take_step(fields)
    return fields


def series(given: object) -> object:
    if isinstance(given, Mapping) and "file" not in given and all(_frames(each) or isinstance(each, Mapping) for each in given.values()):
        return [_one_series({"id": name, **(each if isinstance(each, Mapping) else {"file": each})}) for name, each in given.items()]
    # Frames with the same columns could not be used as separate series, so they are weather years.
    if len({tuple(pd.DataFrame(frame).columns) for frame in _frames(given)}) == 1 or not is_list(given):
        return [_one_series(given)] if given is not None else None
    return [_one_series(each) for each in given]


def _one_series(given: object) -> object:
    if _frames(given):
        given = {"file": given}
    if not isinstance(given, Mapping):
        return given
    fields = dict(given)
    if frames := _frames(fields.get("file")):
        if "id" in fields and any(isinstance(frame, pd.Series) and frame.name is None for frame in frames):
            fields["file"] = [frame.rename(fields["id"]) if isinstance(frame, pd.Series) else frame for frame in frames]
        if isinstance(fields["file"], list | tuple) and len(frames) == 1:
            fields["file"] = fields["file"][0]
        _take_step(fields)
    return fields


def _take_step(fields: dict[str, Any]) -> None:
    """Evenly spaced timedeltas from 0 give the step, as dates do."""
    indexes = [frame.index for frame in _frames(fields["file"])]
    if "step" not in fields and all(isinstance(index, pd.TimedeltaIndex) and len(index) > 1 for index in indexes):
        step = indexes[0][1]
        if all(index.equals(pd.TimedeltaIndex(pd.RangeIndex(len(index)) * step)) for index in indexes):
            fields["step"] = step


def _frames(given: object) -> list[Frame]:
    """Return a frame, or a list of them with one for each weather year, as a list; and anything else as an empty one."""
    items = list(given) if isinstance(given, list | tuple) else [given]
    frames = [item for item in items if isinstance(item, Frame)]
    return frames if len(frames) == len(items) else []
