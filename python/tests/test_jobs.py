import csv
import gc
import inspect
import io
import logging
import subprocess
from datetime import timedelta
from fractions import Fraction
from importlib import metadata
from pathlib import Path

import membrane
import numpy as np
import pandas as pd
import pytest

REFERENCE = Path(__file__).parents[2] / "testdata" / "reference"


def command(line):
    return subprocess.check_output(["membrane", *line.split()], text=True)


def test_the_table_has_the_bits_of_the_command():
    table = membrane.relax(k=0.1, v=np.array([0, 0.3, 0.6]), method="newton").table
    printed = list(
        csv.DictReader(io.StringIO(command("relax --k 0.1 --v 0,0.3,0.6 --method newton")))
    )
    assert list(table) == list(printed[0])
    for column in ["g", "slope", "energy", "separation"]:
        assert list(table[column]) == [float(row[column]) for row in printed]


def test_relax_meets_the_reference():
    want = pd.read_csv(REFERENCE / "lattice.csv", comment="#").to_numpy()
    want = want[(want[:, 0] == 0.02) & (want[:, 1] <= 0.5)]
    got = membrane.relax(k=0.02, v=want[:, 1]).table
    assert len(got) > 1
    np.testing.assert_allclose(got.g, want[:, 2].astype(float), atol=1e-8)


@pytest.mark.parametrize(
    "x",
    [[1, 2], (1.0, 2.0), range(1, 3), np.float32([1, 2]), pd.Series([1, 2], index=[5, 6]), "1:2:1"]
    + [iter([Fraction(1), np.int8(2)])],
)
def test_a_list_is_any_sequence(x):
    assert list(membrane.predict(x=x, t=np.array(9000.0), no_plots=True).table.x) == [1, 2]


def test_the_longest_list_arrives_exactly():
    x = np.random.default_rng(1).normal(size=100_000) * np.logspace(-200, 3, 100_000)
    result = membrane.predict(x=x, t=9000, no_plots=True)
    assert np.array_equal(result.table.x, x)
    assert result.parameters["x"] == list(x)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"half_width": -1}, "^half_width must be positive"),
        ({"max_steps": 1.5}, "^max_steps: .*whole"),
        ({"duration": 1}, "past_critical"),
        ({"method": "euler"}, "^method: .*explicit, newton"),
        ({"v": [0, np.nan]}, "^v: .*finite"),
        ({"v": []}, "^v.*empty"),
        ({"v": np.zeros((2, 2))}, "^v has more than one dimension"),
        ({"v": [1j]}, "^v: .*not a real number"),
        ({"v": np.ma.masked_equal([0, 1], 1)}, "^v has a masked value"),
        ({"v": np.zeros(100_001)}, "limit"),
        ({"out": ""}, "^out.*empty"),
        ({"backend": "cpu", "devices": [0]}, 'backend="cpu"'),
    ],
)
def test_bad_input_is_named_as_python_spells_it(keywords, cause, scratch):
    with pytest.raises(ValueError, match=cause) as refusal:
        membrane.relax(**keywords)
    assert "--" not in str(refusal.value) and "{" not in str(refusal.value)
    assert not list(scratch.iterdir())


def test_failed_rows_stay_with_a_warning():
    with pytest.warns(membrane.ResultWarning, match="1 of 2 rows.*step-cap") as caught:
        table = membrane.relax(k=0.1, v=[0.5, 2], max_steps=10).table
    assert caught[0].filename == __file__
    assert np.isnan(table.g[0]) and table.g[1] == 2


def test_out_resumes_and_grows(caplog):
    first = membrane.relax(k=0.2, v=[0], out="run", checkpoint_every=timedelta(minutes=1))
    with caplog.at_level(logging.WARNING, "membrane"):
        grown = membrane.relax(k=0.2, v=[0, 0.5], out=Path("run"), checkpoint_every=60)
    assert "resuming" in caplog.text
    assert grown.table.g[0] == first.table.g[0]
    pd.testing.assert_frame_equal(membrane.load("run").table, grown.table)
    pd.testing.assert_frame_equal(membrane.relax(**grown.parameters).table, grown.table)
    with pytest.raises(ValueError, match="different job: method is explicit there"):
        membrane.relax(k=0.2, v=[0, 0.5], method="newton", out="run")


def test_shards_merge():
    for i in range(2):
        with pytest.warns(membrane.ResultWarning, match=f"shard {i}/2"):
            membrane.strings(t=[1], replicas=2e4, shard=f"{i}/2", out=f"shard-{i}")
    whole = membrane.strings(t=[1], replicas=2e4).table
    for shards in ["shard-*", Path().glob("shard-*")]:
        pd.testing.assert_frame_equal(membrane.merge(shards, no_plots=True).table, whole)


def test_a_result_owns_its_temporary_folder(scratch):
    arrays = membrane.strings(t=[0, 1]).arrays
    gc.collect()
    assert arrays["density"].shape[0] == 2
    del arrays
    gc.collect()
    assert not list(scratch.iterdir())


def test_every_command_has_a_function_with_its_flags():
    listing = command("--help").partition("COMMANDS:")[2].partition("GLOBAL")[0]
    names = {line.split()[0] for line in listing.strip().splitlines()} - {"completion", "help,"}
    assert {"relax", "purity", "merge"} < names
    for name in names:
        options = command(name + " --help").partition("OPTIONS:")[2].strip().splitlines()
        flags = {line.split()[0].strip("-,").replace("-", "_") for line in options}
        function = getattr(membrane, name)
        keywords = set(inspect.signature(function).parameters) - {"shards"}
        assert keywords == flags - {"help", "format", "config"}
        assert "--" not in function.__doc__.replace("-" * 10, "")


def test_the_wheel_has_the_version_and_the_notices():
    assert command("--version").split()[1] == membrane.__version__ == metadata.version("membrane")
    notices = next(f for f in metadata.files("membrane") if f.name == "NOTICES.txt").read_text()
    for words in ["The Go Authors", "The Gonum Authors", "SIL OPEN FONT LICENSE"]:
        assert words in notices
