from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import segyio

import velpick
from tests import seismic_files
from velpick import VelocityField, VelocityFunction, VelpickError, VelpickWarning
from velpick.core.conditioning import Conditioning
from velpick.core.location import Geometry
from velpick.core.mute import Mute, MuteField
from velpick.core.picks import Pick
from velpick.core.project.project import Project
from velpick.core.source import DataFile
from velpick.core.statics import Datum
from velpick.workflows.tables.export import (
    ExportOptions,
    export_mutes,
    export_table,
    preview_export,
)
from velpick.workflows.tables.importing import (
    ImportOptions,
    apply_import,
    import_table,
    preview_import,
)
from velpick.workflows.tables.match_to_survey import TimeShift, located_on, thinned

FUNCTION = VelocityFunction([0.1, 0.3], [1500, 1900])
PROJECT = Project(DataFile("line.sgy")).with_picks(VelocityField({1: FUNCTION, 2: FUNCTION}))


def write_survey(path, places, feet=False):
    """Two traces at each (cdp, inline, crossline); 400 ms long; the CDP in ms at byte 105."""
    spec = segyio.spec()
    spec.format, spec.samples, spec.tracecount = 5, np.arange(101) * 4.0, 2 * len(places)
    with segyio.create(path, spec) as file:
        file.bin[segyio.BinField.MeasurementSystem] = 2 if feet else 1
        for trace in range(spec.tracecount):
            cdp, inline, crossline = places[trace // 2]
            offset = 100 + 100 * (trace % 2)
            words = {
                21: cdp,
                37: offset,
                105: cdp,
                115: 101,
                117: 4000,
                189: inline,
                193: crossline,
            }
            file.header[trace] = words | {73: 10 * cdp - offset // 2, 81: 10 * cdp + offset // 2}
            file.trace[trace] = np.sin(np.arange(101, dtype=np.float32))
    return velpick.open(path)


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    path = tmp_path_factory.mktemp("line") / "line.sgy"
    with write_survey(path, [(10, 0, 0), (20, 0, 0)], feet=True) as survey:
        yield survey


@pytest.fixture(scope="module")
def cube(tmp_path_factory):
    places = [(100 * i + x, i, x) for i in (1, 2) for x in (5, 6)]
    with write_survey(tmp_path_factory.mktemp("cube") / "cube.sgy", places) as survey:
        yield survey


@pytest.fixture
def table(tmp_path):
    return tmp_path / "old.txt"


def test_a_table_takes_the_datas_unit_and_keeps_locations_that_the_data_lack(line, table):
    table.write_text("cdp=10,99\ntnmo=0.2\nvnmo=5000\ntnmo=0.2\nvnmo=6000\n")
    imported = import_table(table, survey=line)
    assert (imported.field.units, imported.field[10](0.2), imported.notes) == ("ft", 1524, ())
    assert (imported.field.locations, imported.missing) == ([10, 99], (99,))
    assert "data lack, which are kept: 1" in imported.summary


def test_the_record_length_settles_a_doubtful_time_unit(line, table):
    table.write_text("cdp time vel\n10 30 1500\n")
    assert import_table(table, survey=line).field[10].times.tolist() == [0.03]


def test_the_data_decides_between_cdp_and_inline_crossline(line, cube, table):
    table.write_text("VFUNC 1 5\n200 1500\n")
    assert import_table(table, survey=line).field.locations == [5]
    assert import_table(table, survey=cube).field.locations == [(1, 5)]
    table.write_text("cdp,inline,crossline,time_ms,vel\n20,2,6,200,1500\n")
    assert import_table(table, survey=line).field.locations == [20]
    assert import_table(table, survey=cube).field.locations == [(2, 6)]


def test_3d_picks_pass_through_a_format_keyed_by_cdp(cube, table):
    field = VelocityField({(1, 6): FUNCTION, (2, 5): FUNCTION})
    export_table(field, table, ExportOptions("su"), cube)
    assert table.read_text().startswith("cdp=106,205\n")
    assert import_table(table, survey=cube).field.locations == field.locations


def test_cdps_beyond_regularly_numbered_3d_data_are_kept(cube):
    field = VelocityField(dict.fromkeys([105, 120, 702], FUNCTION))
    assert located_on(field, cube.geometry).locations == [(1, 5), (1, 20), (7, 2)]


def test_cdps_that_irregular_3d_data_cannot_place_are_reported():
    blank = np.zeros(4)
    geometry = Geometry(np.array([1, 5, 9, 70]), blank, blank, blank, *np.divmod(np.arange(4), 2))
    with pytest.warns(VelpickWarning, match="left out.*: 1"):
        assert located_on(VelocityField({5: FUNCTION, 6: FUNCTION}), geometry).locations == [(0, 1)]
    with pytest.raises(VelpickError, match="keyed by inline and crossline"):
        located_on(VelocityField({6: FUNCTION}), geometry)


def test_several_inlines_do_not_fit_a_line(line):
    assert located_on(VelocityField({(4, 10): FUNCTION}), line.geometry).locations == [10]
    with pytest.raises(VelpickError, match="several inlines"):
        located_on(VelocityField({(4, 10): FUNCTION, (5, 10): FUNCTION}), line.geometry)


def test_a_header_word_shifts_each_function_and_the_export_undoes_it(line, table):
    text = "cdp,time_ms,vrms_ft_s\n10,100.1,5000\n20,100.1,5000\n99,100.1,5000\n"
    table.write_text(text)
    field = import_table(table, ImportOptions(shift=TimeShift(0.004, 105, -2)), line).field
    assert [function.times[0] for function in field.values()] == [0.0841, 0.0641, 0.0641]
    assert preview_export(field, ExportOptions(shift=TimeShift(-0.004, 105, 2)), line).text == text


def test_a_shift_above_zero_keeps_the_velocities_below():
    table = preview_export(VelocityField({1: FUNCTION}), ExportOptions(shift=TimeShift(-0.15)))
    assert table.text.split()[1:] == ["1,0,1600", "1,150,1900"]
    assert "above time zero" in table.warnings[0]


def test_thinning_keeps_every_time_within_half_a_percent():
    times = np.linspace(0, 6, 600)
    dense = VelocityFunction(times, 1500 + 400 * times + 150 * np.sin(3 * times))
    thin = thinned(VelocityField({1: dense, 2: VelocityFunction([1], [1500])}))
    probes = np.linspace(0, 7, 5000)
    assert 0.002 < np.abs(thin[1](probes) / dense(probes) - 1).max() <= 0.005
    assert (len(thin[1]) < 40, len(thin[2])) == (True, 1)


def test_a_thinned_table_leaves_its_original_as_the_guide(table):
    table.write_text("".join(f"2 {time} {1500 + time}\n" for time in range(0, 800, 4)))
    imported = import_table(table, ImportOptions(thin=True))
    project = apply_import(PROJECT, imported, "merge")
    assert imported.is_resampled
    assert (len(project.picks[2]), len(project.guide_picks[2])) == (2, 200)


def test_a_table_is_merged_put_in_place_or_made_the_guide(table):
    table.write_text("cdp,time_ms,vrms_ft_s\n2,900,6000\n3,900,6000\n")
    imported = import_table(table)
    merged = apply_import(PROJECT, imported, "merge")
    assert [len(function) for function in merged.picks.values()] == [2, 1, 1]
    assert (merged.picks.units, merged.guide) == ("m", None)
    assert apply_import(PROJECT, imported, "replace").picks == imported.field
    assert apply_import(Project(PROJECT.data), imported, "merge").picks.units == "ft"
    guided = apply_import(apply_import(PROJECT, imported, "guide"), imported, "guide")
    assert (guided.picks, guided.guide_picks) == (PROJECT.picks, imported.field)
    assert guided.names == ["Picks", "old", "old 2"]


def test_the_preview_shows_a_table_that_still_needs_its_columns_mapped(table):
    table.write_text("A;B;C;D;E\n7;1;2;500;1500\n")
    preview = preview_import(table)
    assert (preview.table, preview.problem.setting, preview.format) == (None, "columns", "csv")
    assert (preview.headings, preview.rows) == (list("ABCDE"), [["7", "1", "2", "500", "1500"]])
    assert preview.columns == (None,) * 5
    mapped = preview_import(table, ImportOptions(columns=("cdp", None, None, "time", "velocity")))
    assert (mapped.problem, mapped.table.field.locations) == (None, [7])
    assert "No such file" in str(preview_import(table.with_name("none")).problem)


def test_an_export_adds_end_picks_and_counts_what_is_doubtful(line):
    picks = [Pick(0.1, 3048, "automatic"), Pick(0.11, 1524)]
    field = VelocityField({20: VelocityFunction.from_picks(picks)})
    options = ExportOptions(units="ft", end_picks=True, columns=("coordinates",))
    table = preview_export(field, options, line)
    assert table.text.split()[1:] == [
        f"20,{pick},200,0" for pick in ("0,10000", "100,10000", "110,5000", "400,5000")
    ]
    assert (table.pick_count, table.unreviewed, table.impossible) == (2, 1, 1)
    assert "“Second pass”" in table.summary("Second pass")


@pytest.mark.parametrize("options", [{"end_picks": True}, {"shift": TimeShift(byte=105)}])
def test_what_needs_the_data_is_refused_without_it(options):
    with pytest.raises(VelpickError, match="Open"):
        preview_export(PROJECT.picks, ExportOptions(**options))


def test_an_export_never_replaces_the_data_or_a_project(line, tmp_path):
    before = Path(line.data.path).read_bytes()
    with pytest.raises(VelpickError, match="never replaced"):
        export_table(PROJECT.picks, line.data.path, survey=line)
    with pytest.raises(VelpickError, match="project"):
        export_table(PROJECT.picks, tmp_path / "line.velpick")
    assert Path(line.data.path).read_bytes() == before


def test_mutes_export_as_a_table(table):
    top = MuteField().updated(5, Mute((0, 304.8), (0.1, 0.7)))
    mutes = Conditioning(top_mutes=top, inner_mutes=MuteField().updated(9, Mute((30.48,), (3,))))
    export_mutes(mutes, table, "ft")
    rows = ["cdp,mute,offset_ft,time_ms", "5,top,0,100", "5,top,1000,700", "9,inner,100,3000"]
    assert table.read_text().split() == rows
    with pytest.raises(VelpickError, match="no mutes"):
        export_mutes(replace(mutes, top_mutes=MuteField(), inner_mutes=MuteField()), table, "m")


def test_picks_above_the_flat_datum_are_not_lost_in_silence(tmp_path):
    traces = seismic_files.line().having(selev=300, gelev=300)
    path = seismic_files.write_segy(tmp_path / "high.sgy", traces)
    with velpick.open(path) as survey:
        low, high = (
            preview_export(PROJECT.picks, ExportOptions(datum=Datum(at, 1500, True)), survey)
            for at in (150, 300)
        )
    assert (len(low.text.splitlines()), high.warnings) == (3, ())
    [warning] = low.warnings
    assert "above the flat datum" in warning
    assert ": 2." in warning
