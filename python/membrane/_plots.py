"""A run's plots, which show in a notebook."""

import base64
import html
from collections.abc import Iterator, Mapping
from pathlib import Path

from ._folder import Folder
from ._values import PathLike

SHOWN_WIDTH = 560  # pixels


class Plot:
    """One plot, as the bytes of its PNG and its PDF."""

    def __init__(self, name: str, png: bytes, pdf: bytes) -> None:
        self.name, self.png, self.pdf = name, png, pdf

    def save(self, path: PathLike) -> None:
        """Writes a .png or a .pdf file."""
        file = Path(path).expanduser()
        data = {".png": self.png, ".pdf": self.pdf}.get(file.suffix.lower())
        if data is None:
            raise ValueError(f"{file} must end in .png or .pdf")
        file.write_bytes(data)

    def __repr__(self) -> str:
        return f"Plot({self.name})"

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return self.png, {"width": SHOWN_WIDTH}


class Plots(Mapping[str, Plot]):
    """Plots by name. Without `out`, they are drawn when they are first asked for."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder

    def _names(self) -> list[str]:
        if self._folder.draw:
            self._folder.draw()
            self._folder.draw, self._folder.record = None, self._folder.read_record()
        return self._folder.outputs(".png")

    def __iter__(self) -> Iterator[str]:
        return iter(self._names())

    def __len__(self) -> int:
        return len(self._names())

    def __getitem__(self, name: str) -> Plot:
        if name not in self._names():
            raise KeyError(f"there is no plot {name!r} in {self!r}")
        return Plot(name, self._folder.read(name + ".png"), self._folder.read(name + ".pdf"))

    def __repr__(self) -> str:
        return f"Plots({', '.join(self)})"

    def _repr_html_(self) -> str:
        return "".join(
            f'<img alt="{html.escape(name)}" width="{SHOWN_WIDTH}" '
            f'src="data:image/png;base64,{base64.b64encode(plot.png).decode()}">'
            for name, plot in self.items()
        )
