"""What releases 0.1 and 0.2 made public. A later release may add to it, and never takes from it."""

import inspect

import click
import pytest

import velpick
from tests.seismic_files import TIME, VELOCITY, line
from velpick.cli.main import main
from velpick.compute.measures import MEASURES
from velpick.compute.nmo.stack import STACK_METHODS
from velpick.io.picks import FORMATS, WRITABLE_FORMATS

_OPTIONS = "half_window=5, window_shape='nmo', stretch=1.5, min_fold=None, eta=None, **parameters"
_SCAN = f"*, {_OPTIONS}"
SIGNATURES = {
    "Gather": "data, offsets, dt, t_first=0.0",
    "Survey.gather": "self, location, supergather=1",
    "Survey.traces": "self, numbers",
    "VelocityField": "functions=None, units='m'",
    "VelocityField.at": "self, location",
    "VelocityFunction": "times=(), velocities=(), eta=None",
    "VelocityFunction.__call__": "self, time",
    "VelocityFunction.eta_at": "self, times",
    "agc": "gather, window",
    "autopick": "gather, vmin=None, vmax=None, guide=None, *, eta=False",
    "autopick_survey": "survey, every=1, guide=None, *, vmin=None, vmax=None, stiffness=None, "
    "eta=False, jobs=None, scheduler=None",
    "bandpass": "gather, low, high",
    "demultiple": "gather, function, percent=94",
    "dip_filter": "gather, p_low, p_high, mode='reject', order=4",
    "inspect": "gather, time, velocity, measure='semblance', *, measures=(), period=None, "
    + _OPTIONS,
    "measure": "name, *, label=None, parameters=None, range=(None, None), best='max', empty=None",
    "nmo": "gather, function, stretch=1.5",
    "open": "path, *, dt=None, delay=None, units=None, byte_order=None, sample_format=None, "
    "key=None, offsets=None, offset_byte=None, offset_scale=None, component=None, "
    "header_floats=None, bin_size=None",
    "read_picks": "path, format=None, units=None, time_unit=None, at=None, *, columns=None, "
    "sheet=None, line=None, station_tie=None",
    "scan": f"gather, velocities, measure='semblance', {_SCAN}",
    "scan_many": f"gather, velocities, measures, {_SCAN}",
    "snap": f"gather, time, velocity, measure='semblance', *, period=None, {_OPTIONS}",
    "stack": "corrected, method='mean', **parameters",
    "write_picks": "field, path, format=None, units=None",
}
MEMBERS = {
    "Gather": "data offsets dt t_first times fold",
    "Panel": "values times velocities fold",
    "Survey": "locations close __enter__ __exit__",
    "VelocityField": "locations units __getitem__ __iter__ __len__",
    "VelocityFunction": "times velocities confidence sigma eta eta_sigma __len__",
    "VelpickError": "args",
    "VelpickWarning": "args",
}
INSPECTED = "offsets amplitudes lobe window window_offsets lags velocities wavenumbers spectrum"

INPUT = (
    "--dt --delay --units --byte-order --sample-format --key --offsets --offset-byte "
    "--offset-scale --component --header-floats --bin-size"
)
DATUM = "--datum --replacement-velocity"
CONDITIONING = (
    f"--supergather --bandpass --agc --statics --use-statics --no-use-statics {DATUM} "
    "--demultiple --fence"
)
TABLE = "--time-unit --pick-units"
FIELD = (
    "--fit --stiffness --complete --no-complete --surface-velocity --gradient --gradient-end "
    "--to-datum"
)
WORKERS = "--jobs --scheduler"
OUTPUT = "-o --output"
FLAGS = {
    "window": f"{INPUT} {CONDITIONING} --demo --picks {TABLE} --at --workspace "
    "--plugin --screenshot",
    "info": f"--json --headers {INPUT}",
    "scan": f"{INPUT} {CONDITIONING} --at --vmin --vmax --tmin --tmax --dv --count --spacing "
    "--plugin --eta --measure --half-window --window-shape --stretch --min-fold --trim --percent "
    f"--outer --inner --moveout --frequency --damping --picks {TABLE} --corridor {OUTPUT}",
    "pick": f"{INPUT} {CONDITIONING} --at --every --vmin --vmax --tmin --tmax --guide {TABLE} "
    f"--corridor --stiffness --alone --eta --to-datum --stretch {WORKERS} --to {OUTPUT}",
    "statics": f"{INPUT} {CONDITIONING} --picks {TABLE} --tmin --tmax --max-shift --source-byte "
    f"--receiver-byte --picks-out --stretch {WORKERS} {OUTPUT}",
    "convert": f"{OUTPUT} --from --to --time-unit --units --to-units --at --columns --shift --thin "
    f"--sheet --line --station-tie --grid {FIELD}",
    "nmo": f"{INPUT} {CONDITIONING} --picks {TABLE} {FIELD} --stretch {WORKERS} {OUTPUT}",
    "stack": f"{INPUT} {CONDITIONING} --picks {TABLE} --method --trim --moveout --frequency "
    f"--damping {FIELD} --depth --stretch {WORKERS} {OUTPUT}",
    "field": f"{INPUT} {DATUM} --picks {TABLE} --kind --smooth-time --smooth-cmps --scale "
    f"{WORKERS} {FIELD} --depth {OUTPUT}",
    "crs": f"{INPUT} {CONDITIONING} --v0 --cmp-spacing --inline --midpoint-aperture "
    "--offset-aperture --offset-growth --max-angle --curvature-range --period "
    "--half-window --optimise --no-optimise --cmps --vmin --vmax --tmin --tmax "
    "--smooth-width --smooth-time --threshold --angle-tolerance --smooth-fraction "
    f"{WORKERS} {OUTPUT}",
    "synth": f"{OUTPUT} --noise --statics --spread --seed",
    "shortcut": "--remove",
}
REQUIRED = {
    **dict.fromkeys(("window", "info", "shortcut"), ""),
    **dict.fromkeys(("nmo", "stack", "field"), "-o --picks"),
}
SWITCHES = (
    "--demo --json --headers --thin --fit --alone --optimise --no-optimise --complete "
    "--no-complete --use-statics --no-use-statics --to-datum --remove"
)

_WEIGHTS = "moveout frequency damping"
PARAMETERS_OF_MEASURES = {
    "semblance": "",
    "trimmed_semblance": "trim",
    "selective_normalised": "percent",
    "minimum": "outer inner",
    "weighted": "",
    "ab": "",
    "mean": "",
    "normalised_mean": "",
    "cc": "",
    "cc_energy": "",
    "cc_stat": "",
    "cc_complex": "",
    "selective": "percent",
    "optimum_stack": _WEIGHTS,
    "optimum_semblance": _WEIGHTS,
    "optimum_cc": _WEIGHTS,
    "trimmed_mean": "trim",
    "histogram_stack": "trim",
    "kurtosis": "",
    "skewness": "",
    "radon": "",
}
PARAMETERS_OF_STACKS = {
    "mean": "",
    "median": "",
    "trimmed": "trim",
    "histogram": "trim",
    "optimum": _WEIGHTS,
}


def test_the_names():
    promised = {name.partition(".")[0] for name in (*SIGNATURES, *MEMBERS)} | {"__version__"}
    assert promised <= set(velpick.__all__)


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_call_that_worked_still_means_the_same(name):
    owner, _, method = name.partition(".")
    called = getattr(velpick, owner)
    now = inspect.signature(getattr(called, method) if method else called).parameters
    then = inspect.signature(eval(f"lambda {SIGNATURES[name]}: None")).parameters
    for place, (key, old) in enumerate(then.items()):
        assert now[key].kind == old.kind
        assert old.default in (old.empty, now[key].default)
        if old.kind == old.POSITIONAL_OR_KEYWORD:
            assert list(now)[place] == key
    assert [key for key in now.keys() - then.keys() if now[key].default is now[key].empty] == []


@pytest.mark.parametrize("name", MEMBERS)
def test_the_members_of_a_class(name):
    kind = getattr(velpick, name)
    assert set(MEMBERS[name].split()) <= {*dir(kind), *inspect.get_annotations(kind)}


def test_what_inspect_returns():
    traces = line((16,))
    gather = velpick.Gather(traces.samples, traces.words["offset"], 0.004)
    found = velpick.inspect(gather, TIME, VELOCITY, measures=["ab"])
    assert set(INSPECTED.split()) <= set(dir(found))
    for by_measure in (found.curves, found.best, found.values):
        assert {"semblance", "kurtosis", "skewness", "ab"} <= set(by_measure)


@pytest.mark.parametrize("name", FLAGS)
def test_a_command_keeps_its_flags_and_requires_no_more(name):
    parameters = main.get_command(click.Context(main), name).params
    options = [each for each in parameters if isinstance(each, click.Option)]
    is_switch = {flag: each.is_flag for each in options for flag in each.opts + each.secondary_opts}
    promised = FLAGS[name].split()
    switches = SWITCHES.split() + ["--eta"] * (name == "pick")
    assert {flag: is_switch.get(flag) for flag in promised} == {f: f in switches for f in promised}
    required = set(REQUIRED.get(name, "-o").split())
    assert [each.name for each in options if each.required and required.isdisjoint(each.opts)] == []
    assert len(parameters) - len(options) == (name != "shortcut")


def test_the_kinds_of_field():
    command = main.get_command(click.Context(main), "field")
    [kind] = [each for each in command.params if "--kind" in each.opts]
    assert {"rms", "interval", "average", "depth", "eta"} <= set(kind.type.choices)


@pytest.mark.parametrize(
    ("known", "promised"),
    [(MEASURES, PARAMETERS_OF_MEASURES), (STACK_METHODS, PARAMETERS_OF_STACKS)],
    ids=["measures", "stacks"],
)
def test_methods_keep_their_names_and_keywords(known, promised):
    for name, keywords in promised.items():
        assert set(keywords.split()) <= {each.name for each in known[name].parameters}


def test_table_formats_keep_their_names():
    written = {"csv", "xlsx", "su", "handvel", "vfunc", "velf", "opendtect", "seaview"}
    assert written <= {each.name for each in WRITABLE_FORMATS}
    assert written | {"su-q", "keyed"} <= {each.name for each in FORMATS}
