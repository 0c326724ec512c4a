"""The moveout law with eta, and eta through every path that copies or rebuilds a pick."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest

import velpick
from tests.reference.long_offsets import OFFSETS, arrivals, bent_gather
from velpick import VelocityField, VelocityFunction, VelpickError
from velpick.compute.nmo.nmo import remove_nmo
from velpick.compute.nmo.velocity_strips import gather_strips
from velpick.compute.velocity.field_edits import changed_locations, scale_field
from velpick.compute.velocity.plain_table import on_grid, plain_field
from velpick.core.moveout import Trajectory
from velpick.core.project.completion import Completion
from velpick.core.project.horizon import Horizon
from velpick.core.project.project import Project
from velpick.core.project.shaped_field import shaped
from velpick.core.source import DataFile
from velpick.io.project.decoding import decode
from velpick.io.project.file import ProjectWriter, read_project
from velpick.io.project.journal import Journal, restore_picks, without_picks
from velpick.workflows.tables.export import ExportOptions, export_table, preview_export
from velpick.workflows.tables.match_to_survey import TimeShift, shifted, thinned

BENT = VelocityFunction([0.8, 1.4, 2.0], [1800, 2100, 2400], [0.0, 0.15, 0.1])
PLAIN = VelocityFunction(BENT.times, BENT.velocities)
FIELD = VelocityField({10: BENT, 20: PLAIN})


@pytest.mark.parametrize("eta", [-0.15, 0.0, 0.02, 0.3, 2.0])
def test_the_law_and_its_inverses(eta):
    curve = Trajectory(1.2, 2000.0, eta)
    np.testing.assert_allclose(curve.arrivals(-OFFSETS), arrivals(1.2, 2000, OFFSETS, eta))
    late = float(curve.arrivals(3000))
    assert replace(curve, time=0.1).zero_offset_time(3000, late) == pytest.approx(1.2)
    assert replace(curve, velocity=1.0).velocity_through(-3000, late) == pytest.approx(2000)
    assert curve.arrivals(curve.largest_offset(1.7)) == pytest.approx(1.7 * 1.2)
    assert curve.bent(0.1, 3000).arrivals(3000) == pytest.approx(late)


@pytest.mark.parametrize("eta", [-0.5, -3, 15, np.nan, "0.1", [0.1, 0.2]])
def test_an_impossible_eta_is_refused(eta):
    with pytest.raises(VelpickError, match=r"[Ee]ta"):
        VelocityFunction([1.0], [2000], eta)


def test_an_eta_of_zero_is_none():
    assert BENT.with_eta(0) == PLAIN
    assert PLAIN.eta.tolist() == [0, 0, 0]
    assert pickle.loads(pickle.dumps(BENT)).eta.tolist() == [0, 0.15, 0.1]


def test_eta_is_linear_in_time_and_between_locations():
    np.testing.assert_allclose(BENT.eta_at([0, 1.1, 1.7, 9]), [0, 0.075, 0.125, 0.1])
    between = FIELD.at(12)
    np.testing.assert_allclose(between.eta_at([1.1]), 0.06)
    np.testing.assert_allclose(between.eta, 0.8 * BENT.eta)


def test_eta_moves_with_a_horizon_and_is_written_so():
    dipping = Horizon("Top", (10, 20), (1.4, 1.8), followed=True)
    field = shaped(VelocityField({10: BENT, 20: PLAIN}), Completion(), [dipping])
    assert field.at(15).eta_at(1.6) == pytest.approx(0.075)
    times = np.linspace(0, 3, 61)
    table = plain_field(field).at(15)
    np.testing.assert_allclose(table.eta_at(times), field.at(15).eta_at(times), atol=0.002)


@pytest.mark.parametrize(
    "rebuild",
    [
        lambda field: scale_field(field, 1.1),
        lambda field: on_grid(field, 0.1),
        lambda field: thinned(on_grid(field, 0.1)),
        lambda field: shaped(field, Completion(True, 1500.0, 100.0, 4.0)),
        lambda field: {10: field[10].scaled(0.9)},
    ],
)
def test_rebuilt_functions_keep_their_eta(rebuild):
    times = np.linspace(0, 4, 81)
    np.testing.assert_allclose(rebuild(FIELD)[10].eta_at(times), BENT.eta_at(times), atol=1e-4)


def test_a_function_cut_at_time_zero_starts_with_its_eta_there():
    assert shifted(FIELD, TimeShift(-1.1))[0][10].eta == pytest.approx([0.075, 0.15, 0.1])


def test_a_change_of_eta_alone_makes_the_stack_stale():
    assert changed_locations(FIELD, FIELD.updated({10: PLAIN}), [10, 15, 20]) == [10, 15]


def test_nmo_flattens_mutes_and_is_removed_with_eta():
    gather = bent_gather(BENT)
    flat = velpick.nmo(gather, BENT, stretch=1.6)
    for pick in BENT:
        row = gather.axis.nearest(pick.time)
        live = flat.live_start <= pick.time + 1e-9
        assert (live == (pick.trajectory.largest_offset(1.6) >= OFFSETS)).all()
        alone = velpick.nmo(bent_gather(VelocityFunction.from_picks([pick])), BENT, stretch=1.6)
        assert alone.data[live, row].min() > 0.98
    assert velpick.stack(velpick.nmo(gather, PLAIN, stretch=1.6))[350] < 0.6
    (strip,) = gather_strips(gather, [100], BENT, stretch=1.6)
    np.testing.assert_allclose(strip.traces.data, flat.data, atol=0.01)
    back = remove_nmo(flat, BENT)
    unmuted = gather.times > back.live_start[:, None] + 0.1
    assert gather.data[70:][unmuted[70:]].max() > 0.9
    assert np.abs(back.data - gather.data)[unmuted].max() < 0.05


@pytest.mark.parametrize("name", ["picks.csv", "picks.xlsx"])
def test_tables_hold_eta(tmp_path, name):
    sure = replace(BENT.picks[1], origin="automatic", eta_sigma=0.012)
    field = VelocityField({10: VelocityFunction.from_picks([BENT.picks[0], sure]), 20: PLAIN})
    table = export_table(field, tmp_path / name, ExportOptions(columns=("origin", "sigma")))
    assert table.text.startswith("cdp,time_ms,vrms_m_s,eta,origin,sigma_m_s,eta_sigma\n")
    assert not table.warnings
    read = velpick.read_picks(tmp_path / name)
    assert read[10].picks[1] == sure
    assert not read[20].has_eta


def test_other_formats_warn_that_eta_is_lost():
    (warning,) = preview_export(FIELD, ExportOptions("su")).warnings
    assert "will not flatten" in warning
    assert "eta" not in preview_export(VelocityField({1: PLAIN})).text


def test_a_table_with_an_impossible_eta_is_refused_by_its_line(tmp_path):
    path = tmp_path / "picks.csv"
    path.write_text("cdp;time_ms;vrms_m_s;Eta\n1;500;1800;0,05\n1;900;2000;\n")
    assert velpick.read_picks(path)[1].eta.tolist() == [0.05, 0]
    path.write_text("cdp,time_ms,vrms_m_s,eta\n1,500,1800,0.05\n1,900,2000,-0.6\n")
    with pytest.raises(VelpickError, match=r"Line 3: an eta of -0\.6 is impossible"):
        velpick.read_picks(path)


@pytest.mark.parametrize(("function", "number"), [(PLAIN, 1), (BENT, 2)])
def test_a_project_with_eta_has_format_2(tmp_path, function, number):
    project = Project(DataFile(str(tmp_path / "a.su"))).with_picks(VelocityField({1: function}))
    path = tmp_path / "a.velpick"
    path.write_bytes(ProjectWriter().content(project, {}, tmp_path))
    assert json.loads(path.read_text())["format"] == number
    assert ('"eta"' in path.read_text()) == function.has_eta
    assert read_project(path).project.picks == project.picks


def test_the_journal_of_a_large_project_recovers_eta(tmp_path):
    project = Project(DataFile(str(tmp_path / "a.su"))).with_picks(FIELD)
    state = Journal(tmp_path / "journal").record(project)
    document = json.loads(ProjectWriter().content(without_picks(project), {}, tmp_path))
    restore_picks(document, state, tmp_path)
    assert decode(Project, json.loads(json.dumps(document))).picks == FIELD
