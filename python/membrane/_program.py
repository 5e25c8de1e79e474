"""Runs the program, and follows its events: a JSON object on each line of stderr."""

import functools
import json
import logging
import os
import re
import subprocess
import tempfile
import warnings
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

from ._values import encode, spell

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # a notebook with no widgets gets a bar of text
    from tqdm.auto import tqdm

log = logging.getLogger("membrane")

BAD_INPUT, SOME_ROWS_FAILED = 2, 3
BAR = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"


@functools.cache
def installed() -> Path:
    """The program that came in the wheel: the one with CUDA, if there is one."""
    files = [Path(str(file.locate())) for file in metadata.files("membrane") or []]
    files += Path(__file__).parents[1].glob("bin/*")  # after pip install --target
    for name in ("membrane-cuda", "membrane", "membrane.exe"):
        for path in files:
            if path.name == name and path.is_file():
                return path.resolve()
    raise RuntimeError("the program is missing: install the package again, or set MEMBRANE_PROGRAM")


def execute(job: str, keywords: dict[str, Any], arguments: Sequence[str] = ()) -> None:
    """Runs a job to its end. Failed rows are no error."""
    given = {k.replace("_", "-"): encode(k, v) for k, v in keywords.items() if v is not None}
    program = os.environ.get("MEMBRANE_PROGRAM") or installed()
    with tempfile.TemporaryDirectory() as scratch:
        # A command line is too short for long lists.
        config = Path(scratch, "parameters.json")
        config.write_text(json.dumps(given), encoding="utf-8")
        code, error = follow(job, [str(program), job, "--config", str(config), "--", *arguments])
    if code == BAD_INPUT:
        in_file = re.escape(f"--config {config}: ") + r"([a-z][a-z0-9-]*(?=:))?"
        raise ValueError(spell(re.sub(in_file, lambda m: f"{{{m[1]}}}" if m[1] else "", error)))
    if code not in (0, SOME_ROWS_FAILED):
        raise RuntimeError(spell(error) or f"{job} ended with exit code {code}")


def follow(job: str, command: list[str]) -> tuple[int, str]:
    """Shows a run's progress and notes, and returns its exit code and its error."""
    process = subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        env={**os.environ, "MEMBRANE_EVENTS": "json"},
        encoding="utf-8",
        errors="replace",
    )
    assert process.stderr
    bar, errors = None, []
    try:
        for line in process.stderr:
            try:
                event = dict(json.loads(line))
            except (ValueError, TypeError):  # from Go's runtime, or from a GPU's driver
                event = {"error": line.rstrip()}
            if "progress" in event:
                if bar is None:
                    start = event["progress"]
                    bar = tqdm(desc=job, total=1, initial=start, leave=False, bar_format=BAR)
                bar.update(event["progress"] - bar.n)
            elif "note" in event:
                log.warning("%s", spell(event["note"]))
            elif "error" in event:
                errors.append(event["error"])
        process.wait()
    finally:
        stop(process)
        if bar is not None:
            bar.close()
    return process.returncode, "\n".join(errors)


def stop(process: "subprocess.Popen[str]") -> None:
    """Lets a run write its checkpoint. A second interrupt kills it."""
    try:
        if os.name == "posix":
            process.terminate()
        process.communicate()  # closes its stdin, which stops it on any system
    finally:
        process.kill()
        process.wait()
