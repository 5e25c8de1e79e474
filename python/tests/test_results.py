import json
import shutil
import sys
from pathlib import Path

import membrane
import numpy as np
import pytest

RELEASED = Path(__file__).parent / "format1"


@pytest.fixture(params=["xarray", "numpy"])
def array_type(request, monkeypatch):
    if request.param == "xarray":
        return pytest.importorskip("xarray").DataArray
    monkeypatch.setitem(sys.modules, "xarray", None)
    return membrane.Array


def test_arrays_have_their_axes(array_type):
    result = membrane.strings(k=0.2, sites=10, t=[0, 0.5, 2], sampler="master")
    density = result.arrays["density"]
    want = result.table.pivot(index="t", columns="site", values="density")
    assert isinstance(density, array_type) and density.dims == ("t", "site")
    assert np.array_equal(density, want)
    assert np.array_equal(density.coords["t"], want.index)
    assert np.array_equal(density.coords["site"], want.columns)
    assert float(density[0].sum()) == 2


def test_a_row_names_its_arrays(array_type):
    result = membrane.relax(k=0.2, v=[0.1 + 0.2])
    theta = result.arrays[result.table.theta_file[0]]
    assert theta.dims == ("y",) and len(theta.coords["y"]) == len(theta) == result.table.sites[0]


def test_plots_are_drawn_when_asked_for_and_show_in_a_notebook(scratch):
    result = membrane.tension(v="0:0.9:0.1")
    assert not list(scratch.glob("*/*.png"))
    plot = result.plots["tension"]
    assert plot._repr_png_()[0].startswith(b"\x89PNG")
    assert result.plots._repr_html_().count("<img") == len(result.plots)
    assert "<table" in result._repr_html_()
    plot.save("g.pdf")
    assert Path("g.pdf").read_bytes().startswith(b"%PDF")
    assert not membrane.tension(v="0:0.9:0.1", no_plots=True).plots


def test_folders_of_the_first_release_open(array_type):
    strings = membrane.load(RELEASED / "strings")
    assert strings.record["format_version"] == 1 and strings.parameters["k"] == 0.2
    assert strings.arrays["otoc"].dims == ("t", "site")
    assert np.array_equal(np.ravel(strings.arrays["density"]), strings.table.density)
    relax = membrane.load(RELEASED / "relax")
    assert int(relax.arrays["theta_k0.5_v0"].coords["site"][0]) == -(relax.table.sites[0] // 2)
    assert list(relax.arrays["c_k0.5_v0"].coords["column"]) == ["t", "c"]
    assert membrane.load(RELEASED / "saddle").arrays["zbar_x0_t0.5"].dims == ("t", "x")


def test_what_cannot_be_trusted_is_not_loaded():
    with pytest.raises(FileNotFoundError, match="relax, saddle, strings"):
        membrane.load(RELEASED)
    shutil.copytree(RELEASED / "strings", "run")
    Path("run/results.csv").write_text(Path("run/results.csv").read_text()[:-40])
    with pytest.raises(RuntimeError, match="damaged"):
        membrane.load("run")
    record = json.loads(Path("run/run.json").read_text())
    Path("run/run.json").write_text(json.dumps({**record, "format_version": 99}))
    with pytest.raises(ValueError, match="format version 99"):
        membrane.load("run")
