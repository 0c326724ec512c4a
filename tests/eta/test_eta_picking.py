"""Picking eta automatically: on one gather, on a line, and from the commands."""

import csv
from dataclasses import replace

import numpy as np
import pytest
import segyio
from click.testing import CliRunner
from eta_cases import layered_gather, pick_errors

import velpick
from velpick import VelocityField, VelocityFunction, VelpickWarning
from velpick.cli.main import main
from velpick.compute.statics.datum import under_layer
from velpick.compute.surface.from_picks import fit_field
from velpick.compute.surface.refit import refit_field
from velpick.compute.velocity.field_edits import smooth_field
from velpick.compute.velocity.field_sections import FieldRecipe, Smoothing, field_section
from velpick.core.dix import interval_velocities
from velpick.core.time_axis import TimeAxis
from velpick.workflows.models import load_model
from velpick.workflows.survey import open_survey

BENT = VelocityFunction([0.8, 1.4, 2.0], [1800, 2100, 2400], [0.05, 0.15, 0.1])


def automatic(function):
    return VelocityFunction.from_picks(replace(pick, origin="automatic") for pick in function)


@pytest.mark.parametrize("eta_max", [0.2, 0.0])
def test_picks_on_ray_traced_layers_are_accurate(eta_max):
    models = [layered_gather(seed, eta_max) for seed in (20, 21, 22)]
    found = [velpick.autopick(gather, eta=True) for gather, _ in models]
    errors = np.concatenate([pick_errors(*m, f) for m, f in zip(models, found, strict=True)])
    velocity, eta, semblance = np.median(errors, axis=0)
    assert velocity < 0.012
    assert eta < 0.035
    assert semblance > 0.75
    assert all(((f.eta_sigma > 0) & (f.eta_sigma < 0.1) & (f.sigma > 0)).all() for f in found)


def test_a_short_spread_leaves_eta_at_zero_and_says_so():
    gather = layered_gather(0)[0].select(np.arange(12))
    with pytest.warns(VelpickWarning, match="Eta cannot be resolved"):
        found = velpick.autopick(gather, eta=True)
    assert len(found) > 3
    assert found == velpick.autopick(gather)


def test_picks_too_deep_for_the_spread_take_eta_from_above():
    gather, truth = layered_gather(0)
    found = velpick.autopick(gather.select(np.arange(50)), eta=True)
    deep = found.times * found.velocities > 2500 / 0.75
    assert deep.sum() > 1
    np.testing.assert_allclose(found.eta[deep], found.eta[~deep][-1])
    assert found.eta[deep][0] == pytest.approx(truth.eta_at(found.times[~deep][-1]), abs=0.04)
    assert found.eta_sigma[-1] > 1.5 * found.eta_sigma[~deep][-1]


def test_the_built_in_model_is_flat_with_its_true_picks_alone():
    with open_survey(load_model("long-offsets")) as survey:
        gather, truth = survey.gather(1020), survey.source.truth[1020]
    assert np.median(pick_errors(gather, truth, truth)[:, 2]) > 0.8
    assert np.median(pick_errors(gather, truth, truth.with_eta(0))[:, 2]) < 0.5


def test_commands_pick_a_line_with_eta_and_use_it(tmp_path):
    def run(*words):
        result = CliRunner().invoke(main, [str(word) for word in words])
        assert result.exit_code == 0, result.output

    data, table = tmp_path / "line.sgy", tmp_path / "picks.csv"
    run("synth", "long-offsets", "-o", data)
    run("pick", data, "--every", 10, "--eta", "-o", table)
    assert {"eta", "eta_sigma"} <= set(next(csv.reader(table.read_text().splitlines())))
    field = velpick.read_picks(table)
    with open_survey(load_model("long-offsets")) as survey:
        for at in (1010, 1025):
            errors = pick_errors(survey.gather(at), survey.source.truth[at], field.at(at))
            assert (np.median(errors, axis=0) * [1, 1, -1] < [0.012, 0.035, -0.75]).all()
    assert all(
        np.isfinite(interval_velocities(f.times, f.velocities)).all() for f in field.values()
    )

    run("field", data, "--picks", table, "--kind", "eta", "-o", tmp_path / "eta.sgy")
    run("stack", data, "--picks", table, "-o", tmp_path / "stack.sgy")
    run("scan", data, "--picks", table, "--at", 1025, "-o", tmp_path / "panel.npz")
    with velpick.open(data) as line:
        gather, function = line.gather(1025), field.at(1025)
    expected = {
        "eta.sgy": function.eta_at(gather.times),
        "stack.sgy": velpick.stack(velpick.nmo(gather, function)),
    }
    for name, trace in expected.items():
        with segyio.open(tmp_path / name, ignore_geometry=True) as section:
            np.testing.assert_allclose(section.trace[25], trace, atol=1e-5)
    with np.load(tmp_path / "panel.npz") as panel:
        row = gather.axis.nearest(function.times[function.eta.argmax()])
        best = panel["velocities"][panel["semblance"][row].argmax()]
    assert best == pytest.approx(function(gather.times[row]), rel=0.015)


def test_the_field_of_eta_is_linear_and_unscaled():
    field = VelocityField({10: BENT, 20: BENT.with_eta(0)})
    section = field_section(field, [12], TimeAxis(3, 0.7), FieldRecipe("eta", scale=1.1))
    np.testing.assert_allclose(section, [[0.04, 0.04, 0.12]], 1e-6)


@pytest.mark.parametrize(
    "smooth",
    [lambda f: smooth_field(f, Smoothing(0, 9)), lambda f: fit_field(f, stiffness=4).field],
)
def test_smoothing_evens_eta_out_along_the_line(smooth):
    rough = VelocityField({at: BENT.with_eta(BENT.eta + 0.03 * (-1) ** at) for at in range(21)})
    np.testing.assert_allclose(smooth(rough)[10].eta_at(BENT.times), BENT.eta, atol=0.012)


def test_a_refit_keeps_eta_and_spreads_that_of_a_manual_pick():
    functions = dict.fromkeys(range(0, 101, 2), automatic(BENT))
    picks = list(functions[50])
    picks[1] = picks[1].edited(velocity=2050, eta=0.22)
    field = refit_field(VelocityField(functions | {50: VelocityFunction.from_picks(picks)})).field
    assert picks[1] in field[50].picks
    assert field[52].eta_at(1.4) == pytest.approx(0.22, abs=0.015)
    np.testing.assert_allclose(field[0].eta_at(BENT.times), BENT.eta, atol=0.003)


def test_a_change_of_datum_can_be_undone():
    lowered = under_layer(BENT, 0.3, 2000.0)
    assert (lowered.eta < BENT.eta).all()
    np.testing.assert_allclose(under_layer(lowered, -0.3, 2000.0).eta, BENT.eta)
