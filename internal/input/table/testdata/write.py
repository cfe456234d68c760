"""Write the files that the tests read, with the libraries that users write theirs with."""

import datetime as dt
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

here = Path(__file__).parent

frame = pd.DataFrame(
    {
        "id": ["010", "NA", "1.0"],
        "kind": pd.Categorical(["pump", None, "pump"]),
        "count": pd.array([1, None, -3], dtype="Int32"),
        "flow": [1.234, np.nan, np.inf],
        "single": np.array([0.1, 1e-9, 3], dtype="float32"),
        "price": [Decimal("1.250"), Decimal("-0.001"), None],
        "on": [True, False, True],
        "members": [["a", "b"], [], ["c"]],
        "utc": pd.date_range("2020-01-01 01:00", periods=3, freq="h", tz="Europe/Oslo"),
        "day": [dt.date(2020, 2, 29), None, dt.date(1969, 12, 31)],
        "mttr": pd.to_timedelta(["36h", "10min", None]),
        "storage": [{"volume": 5.5}, None, {"volume": 1.0}],
    },
    index=pd.date_range("2020-01-01 13:00", periods=3, freq="h"),
)
frame.to_parquet(here / "pandas.parquet")
ranged = pd.DataFrame({"flow": [1.5, 2.5]}, index=pd.RangeIndex(101, 103, name="id"))
ranged.to_parquet(here / "ranged.parquet", compression="gzip")
filtered = pd.DataFrame({"id": ["a", "b", "c"], "flow": ["1,5", "n/a", "1.200"]}, index=[7, 2, 3])
filtered.to_parquet(here / "filtered.parquet", compression="brotli")
arrow = pa.table(
    {
        "seconds": pa.array([90, None, 7200], pa.duration("s")),
        "millis": pa.array([1500, None, 60000], pa.duration("ms")),
        "big": pa.array([2**64 - 1, None, 0], pa.uint64()),
        "half": pa.array([np.float16(0.1), None, np.float16(-2048)], pa.float16()),
        "clock": pa.array([dt.time(13, 30), None, dt.time(0)]),
    }
)
pq.write_table(arrow, here / "arrow.parquet", compression="zstd", data_page_version="2.0", row_group_size=2)
instants = [dt.datetime(2020, 3, 29, hour, tzinfo=dt.UTC) for hour in (0, 1)]
zones = {"berlin": "Europe/Berlin", "fixed": "-03:30", "utc": "UTC"}
zoned = pa.table({name: pa.array(instants, pa.timestamp("us", zone)) for name, zone in zones.items()})
pq.write_table(zoned, here / "zoned.parquet")

formulas = pd.DataFrame({"id": ["a", "b", "c", "d"], "flow": [10, "=2*B2", "=B3/80", "=B2-10"]})
formulas.to_excel(here / "xlsxwriter.xlsx", index=False, engine="xlsxwriter")
times = pd.DataFrame({"id": [dt.datetime(2020, 1, 1, 13), "=A2", "=B9"], "flow": [1, "=B2", "=B2+1"]})
times.to_excel(here / "openpyxl.xlsx", index=False, engine="openpyxl")
