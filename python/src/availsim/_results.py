"""What the commands return."""

import html
import json
import os
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from ._problems import StudyError

MANIFEST, REPORT = "manifest.json", "report.html"


class Answer:
    """What a command printed: `text`, or the JSON object `data`, whose keys are also items and attributes of the answer."""

    def __init__(self, data: dict[str, Any] | None = None, text: str = "") -> None:
        self.data, self.text = data or {}, text

    @cached_property
    def metrics(self) -> pd.DataFrame:
        """A row for each metric, and a column for each statistic."""
        return _metrics_frame(self.data.get("metrics") or {})

    def __getitem__(self, key: str) -> Any:  # noqa: ANN401 (JSON)
        return self.data[key]

    def __contains__(self, key: object) -> bool:
        return key in self.data

    def __getattr__(self, key: str) -> Any:  # noqa: ANN401 (JSON)
        data = self.__dict__.get("data", {})
        if key not in data:
            raise AttributeError(f"{type(self).__name__} has no {key!r}; it has {', '.join(name for name in dir(self) if name[0] != '_')}")
        return data[key]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.__dict__.get("data", {})]

    def __repr__(self) -> str:
        if self.text:
            return self.text.rstrip()
        brief = {key: value for key, value in self.data.items() if key in ("best", "cut") or not isinstance(value, dict | list)}
        table = [] if self.metrics.empty else [self.metrics.to_string()]
        return "\n".join([*(f"{key}: {value}" for key, value in brief.items()), *table, *(self.data.get("notes") or [])])

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


class Flow(Answer):
    """The answer to a static question."""

    status: str
    value: float | None
    shed: float | None
    cut: list[str]

    @cached_property
    def flows(self) -> pd.Series:
        """The flow on each edge, by id."""
        return pd.Series(self.data.get("flows") or {}, dtype=float, name="flow").rename_axis("id")


class Size(Answer):
    """The value at which a metric meets its target, with its 95% interval."""

    value: float
    se: float | None
    ci_low: float | None
    ci_high: float | None
    target: float


class Files:
    """The files of a result folder. Those of a temporary one are held in memory, so that nothing is left on disk."""

    def __init__(self, folder: Path, temporary: bool) -> None:
        self.folder = None if temporary else folder.absolute()
        self.held = _contents(folder) if temporary else {}
        self.manifest = self._read(MANIFEST)

    def read(self, name: str) -> bytes | None:
        content = self._read(name)
        if self._read(MANIFEST) != self.manifest:
            raise StudyError(f"{self.folder} no longer holds this result; open it again to see what it holds now")
        return content

    def _read(self, name: str) -> bytes | None:
        if self.folder and (self.folder / name).is_file():
            return (self.folder / name).read_bytes()
        return self.held.get(name)


class Tables(Mapping[str, pd.DataFrame]):
    """The tables of a result by name, each read when first asked for. A table's `attrs["units"]` gives its columns' units."""

    def __init__(self, files: Files, names: list[str]) -> None:
        self._files, self._names = files, names
        self._read: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._names:
            raise KeyError(f"this result has no table {name!r}; it has {', '.join(self._names) or 'none'}")
        if name not in self._read:
            self._read[name] = self.fresh(name)
        return self._read[name]

    def fresh(self, name: str) -> pd.DataFrame:
        """Read a table anew, without the changes that may have been made to its DataFrame."""
        content = self._files.read(f"{name}.parquet")
        if content is None:
            raise StudyError(f"{self._files.folder} has lost {name}.parquet; run the study again")
        file = pq.ParquetFile(pa.BufferReader(content))
        frame: pd.DataFrame = file.read().to_pandas()
        frame.attrs["units"] = json.loads((file.metadata.metadata or {}).get(b"units", "{}"))
        return frame

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<tables: {', '.join(self._names)}>"


class Result(Answer):
    """An answer with `tables` and a report, which a notebook shows. `folder` is None unless `output` named one."""

    def __init__(self, files: Files, data: dict[str, Any] | None = None, text: str = "") -> None:
        self.manifest: dict[str, Any] = json.loads(files.manifest or "{}")
        super().__init__(data or {key: value for key, value in self.manifest.items() if key != "tables"}, text)
        self._files, self.folder = files, files.folder
        self.tables = Tables(files, self.manifest.get("tables") or [])

    @cached_property
    def metrics(self) -> pd.DataFrame:
        """A row for each metric, or in a sweep for each scenario and metric, and a column for each statistic."""
        if "best" in self.data or "summary" not in self.tables:
            return _metrics_frame(self.data.get("metrics") or {})
        summary = self.tables.fresh("summary")
        if "scenarios" in self.tables:
            return summary.set_index(["scenario", "metric"])
        return summary.drop(columns="scenario").set_index("metric")

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the result folder, which must be new or empty."""
        target = Path(folder)
        if target.exists() and any(target.iterdir()):
            raise FileExistsError(f"{target} is not empty; name a new folder")
        self._files.read(MANIFEST)  # refuses a folder that now holds another result
        for name, content in (_contents(self.folder) if self.folder else self._files.held).items():
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            (target / name).write_bytes(content)

    def _repr_html_(self) -> str:
        report = self._files.read(REPORT)
        if report is None:
            return super()._repr_html_()
        # The frame keeps the report's styles from the notebook, and its sandbox lets nothing in the page run.
        page = html.escape(report.decode("utf-8", "replace"))
        return f'<iframe sandbox title="availsim report" style="width:100%;height:46em;border:0;background:#fff" srcdoc="{page}"></iframe>'


def _metrics_frame(metrics: dict[str, dict[str, Any]]) -> pd.DataFrame:
    frame = pd.DataFrame.from_dict(metrics, orient="index").rename_axis("metric")
    return frame.astype({column: float for column in frame.columns if column != "unit"})


def _contents(folder: Path) -> dict[str, bytes]:
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in folder.rglob("*") if file.is_file()}
