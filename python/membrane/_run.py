"""From a function's keywords to its result."""

import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import Any

from ._folder import Folder
from ._program import execute, log
from ._result import Result


def run(job: str, keywords: dict[str, Any], resumable: bool) -> Result:
    """Runs a job in the folder `out`, or in one that lasts as long as the result."""
    keywords = dict(keywords)
    shards = keywords.pop("shards", [])
    shards = [shards] if isinstance(shards, str | os.PathLike) else shards
    paths = [os.path.expanduser(path) for path in shards]
    if keywords["out"] is not None:
        out = Path(keywords["out"]).expanduser()
        execute(job, {**keywords, "out": out if keywords["out"] else ""}, paths)
        return Result(Folder(out.absolute()))

    scratch = Path(tempfile.mkdtemp(prefix="membrane-"))
    plots_later = resumable and not keywords["no_plots"]
    try:
        no_plots = plots_later or keywords["no_plots"]
        execute(job, {**keywords, "out": scratch, "no_plots": no_plots}, paths)
    except BaseException:
        if any(scratch.glob("checkpoint/*")):
            log.warning(
                "to go on from the checkpoint, call %s again with out=%r", job, str(scratch)
            )
        else:
            shutil.rmtree(scratch, ignore_errors=True)
        raise
    folder = Folder(scratch)
    weakref.finalize(folder, shutil.rmtree, scratch, ignore_errors=True)
    if plots_later and folder.record["shards"] == 1:
        # The checkpoint holds the whole job, so this only draws.
        again = {**folder.record["parameters"], "out": scratch, "quiet": True, "backend": "cpu"}
        folder.draw = lambda: execute(job, again)
    return Result(folder)
