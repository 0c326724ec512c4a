import numpy as np
import pytest
from click.testing import CliRunner

import velpick
from tests import plugins
from tests.reference.wavelet_gathers import noise, reflections
from tests.seismic_files import line, write_segy
from velpick.cli.main import main
from velpick.compute.measures import MEASURES
from velpick.compute.measures.plugins import load_plugin

plugin = plugins.plugin
pytestmark = pytest.mark.usefixtures("plugin")

CLEAN = reflections((0.8, 1900.0), (1.2, 2300.0))
GATHER = CLEAN.replace(data=CLEAN.data + 0.25 * noise(40, 501).data)
VELOCITIES = np.linspace(1500, 3000, 16)


@pytest.mark.parametrize("shape", ["nmo", "parallel"])
@pytest.mark.parametrize("gather", [CLEAN, GATHER, GATHER.replace(data=1e30 * GATHER.data)])
def test_semblance_of_ones_own_equals_the_built_in(gather, shape):
    @velpick.measure("mine")
    def mine(a, live, offsets):
        return a.sum(0) ** 2, live.sum(0) * (a * a).sum(0)

    panels = velpick.scan_many(gather, VELOCITIES, ["mine", "semblance"], window_shape=shape)
    np.testing.assert_allclose(panels["mine"].values, panels["semblance"].values, atol=1e-5)


def test_one_array_is_summed_over_the_window_in_the_units_of_the_data():
    velpick.measure("mine")(lambda a, live, offsets: abs(a.sum(0)) / live.sum(0))
    panels = velpick.scan_many(GATHER, VELOCITIES, ["mine", "mean"])
    np.testing.assert_allclose(panels["mine"].values, 11 * panels["mean"].values, atol=1e-4)


def test_the_example_finds_an_event(plugin):
    assert load_plugin(plugin) == ["differential"]
    time, velocity = velpick.snap(GATHER, 1.208, 2340, "differential", gap=12)
    assert (time, velocity) == pytest.approx((1.2, 2300), rel=0.01)
    found = velpick.inspect(GATHER, 1.2, 2340, measures=["differential"])
    assert found.best["differential"] == pytest.approx(2300, rel=0.01)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("x = 1 / 0\n    return a", "line 4, “x = 1 / 0”: ZeroDivisionError"),
        ("x = a.sum(1)\n    return x", r"line 5, “return x”: it returns float32 of shape \(40,\)"),
        ("x = a.sum(0)", "line 4.*returns nothing"),
        ("x = a.sum(0) * 1j\n    return x", "line 5.*complex"),
        ("x = a.sum(0) ** 0.5\n    return x", "line 4.*NaN"),
        ("raise SystemExit", "line 4.*SystemExit"),
    ],
)
def test_a_fault_is_reported_with_its_line(plugin, body, words):
    plugin.write_text(f"import velpick\n@velpick.measure('bad')\ndef f(a, live, x):\n    {body}\n")
    load_plugin(plugin)
    with pytest.raises(velpick.VelpickError, match=f"differential.py, {words}"):
        velpick.scan(GATHER, VELOCITIES, "bad")


@pytest.mark.parametrize(
    ("ending", "words"),
    [
        ("def broken(:", "line 16.*SyntaxError"),
        ("velpick.measure('semblance')", "line 16.*is built in"),
        ("velpick.measure(len)", "Name the measure"),
        ("velpick.measure('m', range=(1, 0))", "range is empty"),
        ("velpick.measure('m', parameters={'stretch': 1})", "cannot be called"),
        ("velpick.measure('m', parameters={'eta': 1})", "cannot be called"),
        ("velpick.measure('m', parameters={'k': (0, 1, 2)})", "default of k"),
        ("velpick.measure('m')(lambda a: a)", r"function of \(a, live, offsets\)"),
    ],
)
def test_a_file_that_fails_loads_nothing(plugin, ending, words):
    plugin.write_text(plugins.EXAMPLE + ending)
    with pytest.raises(velpick.VelpickError, match=words):
        load_plugin(plugin)
    assert "differential" not in MEASURES


def test_scan_takes_a_plugin_and_its_parameters(plugin, tmp_path):
    path, output = write_segy(tmp_path / "line.sgy", line(folds=(24,))), tmp_path / "out.npz"
    flags = "--gap 3 --measure differential --vmin 1500 --vmax 3000 --count 16 --plugin"
    result = CliRunner().invoke(
        main, ["scan", str(path), *flags.split(), str(plugin), "-o", str(output)]
    )
    assert result.exit_code == 0, result.output
    with velpick.open(path) as survey:
        expected = velpick.scan(survey.gather(1), VELOCITIES, "differential", gap=3)
    np.testing.assert_array_equal(np.load(output)["differential"], expected.values)
