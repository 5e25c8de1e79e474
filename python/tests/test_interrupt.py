import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import membrane
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="looks for processes in /proc")


def start_endless_job(keywords):
    """Returns a Python process once it shows a bar, and the program that it runs."""
    call = f"import membrane; membrane.relax(k=0.0005, v=0.9, {keywords})"
    python = subprocess.Popen([sys.executable, "-c", call], stderr=subprocess.PIPE)
    shown = b""
    while b"%|" not in shown:
        more = python.stderr.read1()
        assert more, shown
        shown += more
    (child,) = Path(f"/proc/{python.pid}/task/{python.pid}/children").read_text().split()
    return python, Path("/proc", child)


def test_an_interrupt_leaves_a_checkpoint_and_no_process(scratch):
    python, program = start_endless_job("")
    python.send_signal(signal.SIGINT)
    said = python.communicate(timeout=60)[1].decode()
    (folder,) = scratch.iterdir()
    assert "KeyboardInterrupt" in said and f"out='{folder}'" in said
    assert not program.exists() and list(folder.glob("checkpoint/*-state.ckpt"))
    with pytest.warns(membrane.ResultWarning, match="not finished"):
        assert membrane.load(folder).parameters["v"] == [0.9]


def test_the_program_saves_and_stops_if_python_is_killed():
    python, _ = start_endless_job("out='run'")
    python.kill()
    python.communicate()
    for _ in range(600):
        if json.loads(Path("run/run.json").read_text())["status"] == "interrupted":
            break
        time.sleep(0.1)
    else:
        pytest.fail("the program runs on")
    assert list(Path("run").glob("checkpoint/*-state.ckpt"))
