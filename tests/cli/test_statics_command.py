"""`velpick statics`, and the flags that apply residual and elevation statics."""

import csv

import numpy as np
import pytest
import segyio
from land_cases import (
    GROUND,
    RECEIVER_STATION,
    SOURCE_STATION,
    LandSurvey,
    coherence,
    corrected,
)
from segyio import TraceField as Word

import velpick
from tests.cli.test_line_commands import run
from velpick.core.conditioning import Conditioning
from velpick.core.project.project import PickSet, Project
from velpick.core.source import DataFile
from velpick.io.project.file import ProjectWriter, read_project
from velpick.workflows.tables.statics import import_statics

DATUM = ("--datum", 400, "--replacement-velocity", 1500)
NUMBERED = ("--source-byte", SOURCE_STATION, "--receiver-byte", RECEIVER_STATION)


class Case:
    """A written survey with its true picks."""

    def __init__(self, folder, **options):
        self.model = LandSurvey(21, **options)
        self.path, self.picks = self.model.write(folder / "land.sgy"), folder / "true.csv"
        velpick.write_picks(self.model.truth(), self.picks)

    def share_of_ideal(self, table, picks):
        with velpick.open(self.path) as survey:
            conditioning = Conditioning(statics=import_statics(table, "m"))
            gathers = corrected(survey, conditioning, velpick.read_picks(picks))
            ideal = coherence(self.model.ideal_gathers(survey), 0.3, 2.4)
            return coherence(gathers, 0.3, 2.4) / ideal

    def changed(self, path, change):
        """A copy whose headers have the words that `change` returns for each trace's number."""
        path.write_bytes(self.path.read_bytes())
        with segyio.open(path, "r+", ignore_geometry=True) as file:
            for number, header in enumerate(file.header):
                header.update(change(number))
        return path


@pytest.fixture(scope="module")
def land(tmp_path_factory):
    case = Case(tmp_path_factory.mktemp("land"), cmps=40)
    case.table, case.found = (case.path.with_name(name) for name in ("statics.csv", "found.csv"))
    assert not run("statics", case.path, "-o", case.table, "--picks-out", case.found)
    return case


@pytest.fixture(scope="module")
def hills(tmp_path_factory):
    return Case(tmp_path_factory.mktemp("hills"), cmps=40, statics=0, hills=30)


def words(path, *names):
    with segyio.open(path, ignore_geometry=True) as file:
        return [file.attributes(name)[:] for name in names]


def section(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:], bytes(file.text[0]).decode()


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_statics_and_velocities_are_found_together(land):
    assert land.share_of_ideal(land.table, land.found) > 0.88


def test_automatic_picks_are_updated_and_manual_ones_stay(tmp_path):
    case, table = Case(tmp_path, cmps=24, statics=0.006), tmp_path / "fast.csv"
    truth = case.model.truth()[12]
    lines = ["cdp,time_ms,vrms_m_s,origin,eta", f"2,1000,{truth(1.0):.0f},manual,0"]
    lines += [
        f"{at},{1000 * p.time},{1.1 * p.velocity},automatic,0.05" for at in (4, 20) for p in truth
    ]
    table.write_text("\n".join(lines))
    run("statics", case.path, "--picks", table, "--picks-out", case.picks, "-o", tmp_path / "s.csv")
    found = velpick.read_picks(case.picks)
    assert found.locations == [2, 4, 20]
    assert [(pick.time, pick.origin) for pick in found[2]] == [(1.0, "manual")]
    assert np.median(found[4](truth.times) / truth.velocities) == pytest.approx(1, abs=0.02)
    assert found[4].has_eta
    assert np.abs(found[4].eta).max() < 0.03


def test_station_numbers_stand_in_for_missing_coordinates(land, tmp_path):
    path = land.changed(tmp_path / "bare.sgy", lambda _: dict.fromkeys(range(73, 89, 4), 0))
    given = ("statics", path, "--picks", land.picks, "-o", tmp_path / "s.csv")
    refusal = run(*given, status=2)
    assert "no source and receiver coordinates" in refusal
    assert "--source-byte and --receiver-byte" in refusal
    assert "keyed by station numbers" in run(
        "stack",
        path,
        "--picks",
        land.picks,
        "--statics",
        land.table,
        "-o",
        tmp_path / "o.sgy",
        status=2,
    )
    assert not run(*given, *NUMBERED, "--jobs", 1)
    assert rows(tmp_path / "s.csv")[0].keys() == {"kind", "byte", "station", "static_ms"}
    assert land.share_of_ideal(tmp_path / "s.csv", land.picks) > 0.88


def test_a_3d_survey_gets_its_statics(tmp_path):
    case = Case(tmp_path, cmps=16, inlines=6, statics=0.008)
    assert not run("statics", case.path, "--picks", case.picks, "-o", tmp_path / "s.csv")
    assert case.share_of_ideal(tmp_path / "s.csv", case.picks) > 0.88


def test_statics_that_do_not_help_are_advised_against(tmp_path):
    case = Case(tmp_path, cmps=24, statics=0)
    assert "do not help" in run(
        "statics", case.path, "--picks", case.picks, "-o", tmp_path / "s.csv"
    )


def test_nmo_writes_the_statics_that_it_applied(land, tmp_path):
    out = tmp_path / "nmo.sgy"
    run("nmo", land.path, "--picks", land.found, "--statics", land.table, "-o", out)
    table = {(row["kind"], float(row["x_m"])): float(row["static_ms"]) for row in rows(land.table)}
    sx, gx, *written = words(out, Word.SourceX, Word.GroupX, 99, 101, 103)
    source, receiver = (
        np.array([table[kind, x / 10] for x in xs])
        for kind, xs in (("source", sx), ("receiver", gx))
    )
    assert np.array(written) == pytest.approx(
        np.array([source, receiver, source + receiver]), abs=0.501
    )
    assert source.std() > 5
    assert "Residual statics of" in section(out)[1]


def test_a_project_keeps_statics_that_one_switch_turns_off(land, tmp_path):
    statics, picks = import_statics(land.table, "m"), velpick.read_picks(land.found)
    conditioning = Conditioning(statics=statics)
    project = Project(
        DataFile(str(land.path)), (PickSet("Picks", picks),), conditioning=conditioning
    )
    (path := tmp_path / "land.velpick").write_bytes(ProjectWriter().content(project, {}, tmp_path))
    stored = read_project(path)
    assert (stored.document["format"], stored.project.conditioning.statics) == (2, statics)

    def stack(*arguments):
        run("stack", *arguments, "-o", tmp_path / "stack.sgy")
        return section(tmp_path / "stack.sgy")[0]

    table = (land.path, "--picks", land.found)
    assert np.array_equal(stack(path), stack(*table, "--statics", land.table))
    assert np.array_equal(stack(path, "--no-use-statics"), stack(*table))
    assert stack(path).var() > 1.5 * stack(*table).var()


def test_receivers_that_never_repeat_are_refused(land, tmp_path):
    path = land.changed(tmp_path / "towed.sgy", lambda number: {Word.GroupY: 100_000 + number % 97})
    refusal = run("statics", path, "-o", tmp_path / "s.csv", status=2)
    assert "receivers hardly ever repeat" in refusal
    assert "marine" in refusal


def test_a_table_of_another_survey_is_refused_and_a_short_one_is_noted(land, tmp_path):
    stack = ("stack", land.path, "--picks", land.picks, "-o", tmp_path / "o.sgy", "--statics")
    text = land.table.read_text()
    (table := tmp_path / "other.csv").write_text(text.replace(",10000,", ",50000,"))
    assert "of another survey" in run(*stack, table, status=2)
    table.write_text("\n".join(text.splitlines()[:-3]))
    assert "no value for 3 of the" in run(*stack, table)
    assert "is an input" in run("statics", land.path, "--statics", table, "-o", table, status=2)


@pytest.mark.parametrize(
    ("flags", "mention"),
    [
        (("--tmin", 900, "--tmax", 950), "--tmin and a --tmax that are further apart"),
        (("--max-shift", -4), "Largest shift"),
        (("--source-byte", 17), "both --source-byte and --receiver-byte"),
        (("--source-byte", 17, "--receiver-byte", 205), "byte 205 is the same in every trace"),
        (("--datum", 400), "--datum and --replacement-velocity"),
    ],
)
def test_bad_flags_name_their_remedy(land, tmp_path, flags, mention):
    assert mention in run("statics", land.path, *flags, "-o", tmp_path / "s.csv", status=2)


def test_elevation_statics_give_the_true_velocities_from_the_floating_datum(hills, tmp_path):
    def worst_error(*flags):
        run("pick", hills.path, "--every", 8, *flags, "-o", tmp_path / "p.csv")
        datums = {int(row["cdp"]): row.get("datum_m", GROUND) for row in rows(tmp_path / "p.csv")}
        field = velpick.read_picks(tmp_path / "p.csv") if datums else {}
        truths = {at: hills.model.truth(float(datum))[at] for at, datum in datums.items()}
        errors = [field[at](true.times) / true.velocities - 1 for at, true in truths.items()]
        return np.abs(errors).max() if errors else np.inf

    assert worst_error() > 0.03
    assert worst_error(*DATUM) < 0.01
    assert {row["datum"] for row in rows(tmp_path / "p.csv")} == {"floating"}


def test_flat_reflectors_are_flat_on_the_flat_datum(hills, tmp_path):
    def stack(datum, *flags):
        """How late a reflector is at each CDP, against its true time from this datum."""
        run("stack", hills.path, "--picks", hills.picks, *DATUM, *flags, "-o", tmp_path / "s.sgy")
        (traces, text), true = section(tmp_path / "s.sgy"), hills.model.truth(datum)[1].times[3]
        near = np.flatnonzero(np.abs(0.004 * np.arange(626) - true) < 0.03)
        return 0.004 * near[np.abs(traces[:, near]).argmax(axis=1)] - true, text

    late, text = stack(400, "--to-datum")
    assert np.quantile(np.abs(late), 0.9) < 0.004
    assert "flat datum at 400 m" in text
    assert set(words(tmp_path / "s.sgy", Word.SourceDatumElevation)[0]) == {400}
    late, text = stack(GROUND)
    assert np.median(late[-5:]) - np.median(late[:5]) > 0.01
    assert "floating datum" in text


def test_velocities_move_to_the_flat_datum(hills, tmp_path):
    truth, out = hills.model.truth(400)[20], tmp_path / "field.sgy"
    run("field", hills.path, "--picks", hills.picks, *DATUM, "--to-datum", "-o", out)
    column = np.interp(truth.times, 0.004 * np.arange(626), section(out)[0][19])
    assert column == pytest.approx(truth.velocities, rel=0.005)

    def pick(name, *flags):
        place = ("--at", 36, "--supergather", 3)
        return run("pick", hills.path, *place, *DATUM, *flags, "-o", tmp_path / name)

    assert "flat datum at 400 m, which su has no place" in pick("p.par", "--to-datum")
    assert not pick("flat.csv", "--to-datum") + pick("floating.csv")
    with pytest.warns(velpick.VelpickWarning, match="on a flat datum"):
        moved = velpick.read_picks(tmp_path / "flat.csv")[36]
    picked = velpick.read_picks(tmp_path / "floating.csv")[36]
    layer = 2 * (400 - float(rows(tmp_path / "floating.csv")[0]["datum_m"])) / 1500
    assert moved.times == pytest.approx(picked.times + layer, abs=1e-4)
    moments = picked.velocities**2 * picked.times + 1500**2 * layer
    assert moved.velocities == pytest.approx(np.sqrt(moments / moved.times), rel=1e-4)


def test_a_datum_needs_elevations_and_a_move_needs_a_datum(hills, tmp_path):
    path = hills.changed(tmp_path / "level.sgy", lambda _: {41: 0})
    rest = ("--picks", hills.picks, "-o", tmp_path / "s.sgy")
    assert "no receiver elevations" in run("stack", path, *DATUM, *rest, status=2)
    assert "needs --datum" in run("stack", path, "--to-datum", *rest, status=2)


@pytest.mark.parametrize(
    ("name", "flags", "band", "agc", "fitted", "scored", "least"),
    [
        ("east_texas_land.su", ("--units", "ft"), (15, 60), 0.5, (1600, 2950), (0.5, 1.5), 1.35),
        ("east_texas_land.su", ("--units", "ft"), (15, 60), 0.5, (500, 1500), (1.6, 2.95), 1.3),
        ("loma_blanca_sh_cmp.su", (), (20, 120), 0.2, (250, 600), (0.08, 0.22), 0.99),
    ],
)
def test_field_lines_gain_on_times_that_were_not_fitted(
    test_data, tmp_path_factory, name, flags, band, agc, fitted, scored, least
):
    folder = tmp_path_factory.getbasetemp()
    path, picks, table = test_data / "field" / name, folder / f"{name}.csv", folder / "field.csv"
    flags = (*flags, "--bandpass", "{},{}".format(*band))
    if not picks.exists():
        run("pick", path, *flags, "--every", 8, "-o", picks)
    window = ("--agc", 1000 * agc, "--tmin", fitted[0], "--tmax", fitted[1])
    run("statics", path, *flags, *window, "--picks", picks, "-o", table)
    with velpick.open(path, units="ft" if "ft" in flags else None) as survey:
        field, statics = velpick.read_picks(picks), import_statics(table, survey.units)
        before, after = (
            coherence(
                corrected(
                    survey,
                    Conditioning(low_cut=band[0], high_cut=band[1], agc=agc, statics=each),
                    field,
                ),
                *scored,
            )
            for each in (None, statics)
        )
    assert after / before > least
