"""A run's arrays, with their axes."""

import io
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ._folder import Folder

# Format 1 has no index of its arrays. These are by the start of a file's name.
FORMAT_1_AXES = {"density": "t site", "otoc": "t site", "z": "t x", "zbar": "t x"}
FORMAT_1_COLUMNS = {"c": "t c", "position": "t x", "profiles": "t x z rho"}


class Array(np.ndarray[Any, np.dtype[np.float64]]):
    """A numpy array with dims and coords, as xarray has them. Its slices have neither."""

    dims: tuple[str, ...] = ()
    coords: Mapping[str, Any] = {}

    def __array_wrap__(self, array: Any, context: Any = None, scalar: bool = False) -> Any:
        return np.asarray(array)[()]


class Arrays(Mapping[str, Any]):
    """Arrays by name: each an xarray.DataArray if xarray is installed, or else an Array."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._names = dict.fromkeys(folder.outputs(".npy"))

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __contains__(self, name: object) -> bool:
        return str(name).removesuffix(".npy") in self._names

    def __repr__(self) -> str:
        return f"Arrays({', '.join(list(self)[:20])}{', …' * (len(self) > 20)})"

    def __getitem__(self, name: str) -> Any:
        if name not in self:
            raise KeyError(f"there is no array {name!r} in {self!r}")
        name = name.removesuffix(".npy")
        values = self._load(name + ".npy")
        dims, coords = self._axes(name, values)
        try:
            import xarray
        except ImportError:
            array = values.view(Array)
            array.dims, array.coords = dims, coords
            return array
        return xarray.DataArray(values, dims=dims, coords=coords, name=name)

    def _load(self, file: str) -> Any:
        return np.load(io.BytesIO(self._folder.read(file)))

    def _axes(self, name: str, values: Any) -> tuple[tuple[str, ...], dict[str, Any]]:
        stem = name.partition("_")[0]
        layout = self._folder.record.get("arrays", {}).get(name + ".npy")
        if layout is None and stem in ("theta", "phi"):
            return ("site",), {"site": np.arange(len(values)) - len(values) // 2}
        if layout is None:
            axes = [
                f"{axis}{name[len(stem) :]}.npy" for axis in FORMAT_1_AXES.get(stem, "").split()
            ]
            layout = {"axes": axes, "columns": FORMAT_1_COLUMNS.get(stem, "").split()}
        if layout.get("columns") and values.ndim == 2:
            return ("row", "column"), {"column": np.array(layout["columns"])}
        coords = {
            file.removesuffix(".npy").partition("_")[0]: self._load(file)
            for file in layout.get("axes", [])
        }
        return tuple(coords) or (stem,), coords
