"""Check that pandas, Polars and DuckDB read a sweep's tables with the right types, and find the means of its summary."""
import json
import math
import sys
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pyarrow.parquet as pq

folder = Path(sys.argv[1])
TEXT = {"scenario", "metric", "unit", "id", "kind", "mode", "event", "method", "type", "system", "stage", "currency"}
COUNTS = {"replication", "replications", "period"}

tables = json.loads((folder / "manifest.json").read_text())["tables"]
assert {"summary", "replications", "events", "differences", "losses", "shortfalls", "costs"} <= set(tables), tables
for table in tables:
    path = str(folder / f"{table}.parquet")
    by_pandas, by_polars, by_duckdb = pd.read_parquet(path), pl.read_parquet(path), duckdb.read_parquet(path)
    assert len(by_pandas) == len(by_polars) == len(by_duckdb) > 0, table
    for column, duckdb_type in zip(by_duckdb.columns, by_duckdb.types, strict=True):
        pandas_type = "text" if pd.api.types.is_string_dtype(by_pandas[column]) else str(by_pandas[column].dtype)
        wanted = ("text", pl.String, "VARCHAR") if column in TEXT else ("float64", pl.Float64, "DOUBLE")
        if column in COUNTS:
            wanted = ("int64", pl.Int64, "BIGINT")
        if column == "cut_off":
            wanted = ("bool", pl.Boolean, "BOOLEAN")
        assert (pandas_type, by_polars.schema[column], str(duckdb_type)) == wanted, (table, column)

path = str(folder / "replications.parquet")
assert json.loads(pq.read_metadata(path).metadata[b"units"])["delivered"] == "MSm3"
by_pandas, by_polars = pd.read_parquet(path), pl.read_parquet(path)
for row in pd.read_parquet(folder / "summary.parquet").itertuples():
    for mean in (
        by_pandas.loc[by_pandas.scenario == row.scenario, row.metric].mean(),
        by_polars.filter(pl.col("scenario") == row.scenario)[row.metric].mean(),
        duckdb.execute(f'select avg("{row.metric}") from read_parquet(?) where scenario = ?', [path, row.scenario]).fetchone()[0],
    ):
        assert math.isclose(mean, row.mean, rel_tol=1e-11), (row, mean)

delivered = by_pandas.pivot(index="replication", columns="scenario", values="delivered")
for row in pd.read_parquet(folder / "differences.parquet").query("metric == 'delivered'").itertuples():
    paired = delivered[row.scenario] - delivered[by_pandas.scenario[0]]
    assert math.isclose(paired.mean(), row.mean, rel_tol=1e-9) and math.isclose(paired.sem(), row.se, rel_tol=1e-9), row
