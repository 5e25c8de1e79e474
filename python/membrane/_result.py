"""What a job returns."""

import io
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from ._arrays import Arrays
from ._folder import Folder
from ._plots import Plots
from ._values import PathLike

# Before 3.1, pandas rounds some last digits wrongly unless it is told not to.
PANDAS = tuple(int(part) for part in pd.__version__.split(".")[:2])
EXACT_FLOATS: dict[str, Any] = {"float_precision": "round_trip"} if PANDAS < (3, 1) else {}


class ResultWarning(UserWarning):
    """Some rows of a table have no answer, or the table is not that of a whole job."""


class Result:
    """The table, arrays, plots and parameters of one run.

    table       a DataFrame with the command's columns; a number that a row lacks is NaN
    arrays      by name, or by a cell of a column NAME_file
    plots       by name; they show in a notebook
    parameters  with the defaults filled in: membrane.JOB(**parameters) repeats the run
    record      the whole of run.json: the build, the backend and the timings
    """

    def __init__(self, folder: Folder, depth: int = 4) -> None:
        self.record: dict[str, Any] = folder.record
        self.job: str = self.record["command"]
        self.parameters: dict[str, Any] = {
            name.replace("-", "_"): value
            for name, value in self.record["parameters"].items()
            if name != "format"
        }
        self.table = read_table(folder)
        self.arrays = Arrays(folder)
        self.plots = Plots(folder)
        for doubt in self._doubts(folder.path):
            warnings.warn(doubt, ResultWarning, stacklevel=depth)

    def _doubts(self, path: Path) -> list[str]:
        doubts = []
        if self.record["status"] != "complete":
            doubts.append(f"the run in {path} is not finished, so the table has only what it saved")
        if self.record["shards"] > 1:
            part = f"{self.record['shard']}/{self.record['shards']}"
            doubts.append(f"this is shard {part} alone: membrane.merge() gives the whole job")
        if "status" in self.table:
            statuses = self.table["status"].dropna()
            failed = statuses[~statuses.isin(["converged", "unbound"])]
            if len(failed):
                reasons = ", ".join(failed.unique())
                doubts.append(f"{len(failed)} of {len(self.table)} rows have no answer: {reasons}")
        return doubts

    def __repr__(self) -> str:
        return f"{self._shown()!r}"

    def _repr_html_(self) -> str | None:
        html: str | None = self._shown()._repr_html_()
        return html

    def _shown(self) -> pd.DataFrame:
        return self.table[[name for name in self.table if not str(name).endswith("_file")]]


def read_table(folder: Folder) -> pd.DataFrame:
    names = ["results.csv"]
    if folder.record["status"] != "complete":
        names = [n for n in [*names, "results.partial.csv"] if (folder.path / n).is_file()]
    if not names:
        return pd.DataFrame()
    return pd.read_csv(
        io.BytesIO(folder.read(names[0])),
        keep_default_na=False,
        na_values=[""],
        low_memory=False,
        **EXACT_FLOATS,
    )


def load(folder: PathLike) -> Result:
    """Opens a run folder, from any machine and any release. It computes nothing."""
    return Result(Folder(Path(folder).expanduser().absolute()), depth=3)
