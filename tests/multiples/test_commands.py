"""--demultiple and --fence on the commands."""

import numpy as np
import pytest

import velpick
from tests.cli.test_line_commands import run, save_project
from tests.reference.segy_line import Written
from tests.reference.wavelet_gathers import OFFSETS, noise, reflections, relative_rms
from velpick import VelocityField, VelocityFunction
from velpick.core.conditioning import Conditioning
from velpick.core.source import DataFile
from velpick.io.seismic.writer import SeismicWriter

TRUTH = VelocityFunction([0.6, 1.0, 1.4], [1900, 2200, 2500])
GATHER = reflections(*zip(TRUTH.times, TRUTH.velocities, strict=True), (0.9, 1600), (1.4, 1900))
GATHER = GATHER.replace(data=GATHER.data + 0.05 * noise(40, 501).data)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, steps in (("line.sgy", (1, 1)), ("thin.sgy", (1, 1, 14))):
        with SeismicWriter(tmp_path / name, GATHER.axis, "m", []) as out:
            for cdp, step in enumerate(steps, 1):
                out.write(GATHER.data[::step], {"cdp": cdp, "offset": OFFSETS[::step]})
    for name, factor in (("picks.csv", 1), ("slow.csv", 0.75), ("fast.csv", 2)):
        velpick.write_picks(VelocityField({1: TRUTH.scaled(factor)}), name)


def stacked(factor=None):
    gather = GATHER if factor is None else velpick.demultiple(GATHER, TRUTH, 100 * factor)
    return velpick.stack(velpick.nmo(gather, TRUTH))


def written(words):
    assert run(*words.split(), "-o", "out.sgy") == ""
    return Written("out.sgy")


def test_stack_and_nmo_give_what_the_api_does():
    stack = written("stack line.sgy --picks picks.csv --demultiple 94")
    assert (
        relative_rms(stack.samples[1], stacked(0.94))
        < 1e-4
        < relative_rms(stacked(), stacked(0.94))
    )
    assert "Radon demultiple below 94 %" in stack.text
    corrected = written("nmo line.sgy --picks picks.csv --demultiple 100 --fence slow.csv")
    expected = velpick.nmo(velpick.demultiple(GATHER, TRUTH, 75), TRUTH)
    assert relative_rms(corrected.samples[:40], expected.data) < 1e-4


def test_a_stack_warns_of_picks_whose_events_the_fence_removes():
    velpick.write_picks(VelocityField({1: VelocityFunction([1.0, 1.4], [2000, 2900])}), "deep.csv")
    words = "stack line.sgy --picks picks.csv --demultiple 94 --fence deep.csv -o out.sgy"
    assert "is 1 pick behind the fence, most at CDP 1" in run(*words.split())


def test_scan_loses_the_multiple_and_keeps_the_primary():
    flags = "--at 1 --vmin 1500 --vmax 3000 --dv 100 --measure semblance --measure radon"
    run(
        "scan",
        "line.sgy",
        *flags.split(),
        "--fence",
        "picks.csv",
        "--demultiple",
        94,
        "-o",
        "a.npz",
    )
    panels = np.load("a.npz")
    for name in ("semblance", "radon"):
        multiple, primary = panels[name][350, [4, 10]]
        assert multiple < 0.2 * primary


def test_pick_takes_the_guide_as_its_fence_and_warns_of_picks_near_it():
    words = ["pick", "line.sgy", "--at", 1, "--guide", "picks.csv", "-o", "out.csv", "--demultiple"]
    assert "fence" not in run(*words, 90)
    np.testing.assert_allclose(velpick.read_picks("out.csv")[1].velocities, TRUTH.velocities, 0.01)
    assert "3 picks within 4 % of the fence" in run(*words, 98)


def test_a_project_brings_its_own_fence_which_flags_change(tmp_path):
    settings = Conditioning(fence=VelocityField({2: TRUTH.scaled(0.75)}), demultiple=100)
    data, picks = DataFile(str(tmp_path / "line.sgy")), VelocityField({1: TRUTH})
    save_project(tmp_path / "p.velpick", data, picks, conditioning=settings)
    for flags, factor in (
        ("", 0.75),
        ("--demultiple 120", 0.9),
        ("--demultiple 0", None),
        ("--demultiple 94 --picks picks.csv", 0.94),
    ):
        stack = written(f"stack p.velpick {flags}")
        assert relative_rms(stack.samples[0], stacked(factor)) < 1e-4, flags


def test_gathers_that_keep_their_multiples_are_named():
    words = ["--picks", "picks.csv", "--demultiple", 94, "-o", "out.sgy"]
    assert "stay in 1 of 3 gathers" in run("stack", "thin.sgy", *words)
    text = run("stack", "line.sgy", *words, "--fence", "fast.csv")
    assert "CDP 1, CDP 2" in text
    assert "would remove them all" in text
    assert relative_rms(Written("out.sgy").samples[0], stacked()) < 1e-4


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("pick line.sgy --demultiple 94 -o out.csv", "Give a table with --fence"),
        ("stack line.sgy --picks picks.csv --fence slow.csv -o out.sgy", "Give --demultiple too"),
        ("stack line.sgy --picks picks.csv --demultiple 0.94 -o out.sgy", "between 10 and 200"),
        ("pick line.sgy --demultiple 94 --fence slow.csv -o slow.csv", "slow.csv"),
    ],
)
def test_flags_that_make_no_sense_are_refused(words, message):
    assert message in run(*words.split(), status=2)
