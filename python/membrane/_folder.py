"""A run folder, as docs/formats.md describes it."""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

FORMAT_VERSION = 2


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.record = self.read_record()
        self.draw: Callable[[], None] | None = None  # makes plots that were put off

    def read_record(self) -> dict[str, Any]:
        file = self.path / "run.json"
        if not file.is_file():
            inside = sorted(found.parent.name for found in self.path.glob("*/run.json"))
            advice = f"; these folders in it are runs: {', '.join(inside[:8])}" if inside else ""
            raise FileNotFoundError(f"{self.path} is not a run folder: it has no run.json{advice}")
        try:
            record = dict(json.loads(file.read_text(encoding="utf-8-sig")))
            version = int(record["format_version"])
        except (ValueError, TypeError, KeyError):
            raise ValueError(f"{file} is damaged, or was not written by membrane") from None
        if version > FORMAT_VERSION:
            raise ValueError(f"{file} has format version {version}: upgrade membrane to read it")
        return record

    def outputs(self, suffix: str) -> list[str]:
        """The names, without the suffix, of the files that belong to the finished job."""
        if self.record["status"] != "complete":
            return []
        files = self.record.get("sha256", {})
        return [name.removesuffix(suffix) for name in files if name.endswith(suffix)]

    def read(self, name: str) -> bytes:
        """An output, which must be the one that run.json listed when it was read."""
        data = (self.path / name).read_bytes()
        expected = self.record.get("sha256", {}).get(name)
        if expected and hashlib.sha256(data).hexdigest() != expected:
            raise RuntimeError(
                f"{self.path / name} is damaged, or a later run has rewritten it: "
                "load the folder again, or repeat the run to mend it"
            )
        return data
