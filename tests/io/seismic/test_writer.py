import sys

import numpy as np
import pytest
import segyio

from tests.seismic_files import line, records, segy_bytes, su_bytes
from velpick.core.errors import OutputError, VelpickWarning
from velpick.core.import_settings import ImportSettings
from velpick.core.source import DataFile
from velpick.core.time_axis import TimeAxis
from velpick.io.seismic import open_seismic
from velpick.io.seismic.writer import SeismicWriter

LINE = line()
AXIS = TimeAxis(200, 0.004)
ALL = np.arange(len(LINE))
FIELD = segyio.TraceField


def with_segyio(path):
    if path.suffix == ".su":
        return segyio.su.open(path, ignore_geometry=True, endian=sys.byteorder)
    return segyio.open(path, ignore_geometry=True)


def written(path, axis=AXIS, units="m", text=(), samples=LINE.samples, **more):
    with SeismicWriter(path, axis, units, text) as out:
        out.write(samples, **more)
    return path


@pytest.mark.parametrize("name", ["out.sgy", "OUT.SEGY", "out.su"])
def test_segyio_reads_what_is_written(tmp_path, name):
    words = {"cdp": LINE.words["cdp"], "offset": LINE.words["offset"] * 0.3048}
    with SeismicWriter(tmp_path / name, TimeAxis(200, 0.000123, -0.011), "ft", []) as out:
        for part in (slice(7), slice(7, None)):
            named = {key: each[part] for key, each in words.items()}
            out.write(LINE.samples[part], named | {"x": 304.8, "y": np.nan, "fold": 12})
    with with_segyio(tmp_path / name) as file:
        np.testing.assert_array_equal(file.trace.raw[:], LINE.samples)
        np.testing.assert_allclose(file.samples, -11 + 0.123 * np.arange(200), atol=1e-9)
        np.testing.assert_array_equal(file.attributes(FIELD.offset)[:], LINE.words["offset"])
        np.testing.assert_array_equal(file.attributes(FIELD.TRACE_SEQUENCE_FILE)[:], ALL + 1)
        header = file.header[30]
        assert [header[byte] for byte in (21, 33, 71, 73, 115)] == [3, 12, -100, 100_000, 200]
    source = open_seismic(DataFile(str(tmp_path / name), ImportSettings(offsets="header")))
    assert (source.warnings, source.units) == ((), "m" if name.endswith("su") else "ft")


def test_a_volume_with_large_coordinates_comes_back(tmp_path):
    cdp = LINE.words["cdp"]
    words = {"cdp": cdp, "inline": cdp // 2, "crossline": cdp % 2, "offset": 50, "y": 3e7 + cdp / 2}
    geometry = open_seismic(DataFile(str(written(tmp_path / "a.sgy", words=words)))).geometry
    assert geometry.locations == ((0, 1), (1, 0), (1, 1))
    np.testing.assert_allclose(geometry.y - 3e7, [0.5, 1, 1.5])


def test_su_warns_when_it_loses_the_only_locations(tmp_path):
    with pytest.warns(VelpickWarning, match="no inline"):
        written(tmp_path / "a.su", words={"cdp": 0, "inline": 1, "crossline": ALL})


@pytest.mark.parametrize(
    "axis",
    [
        TimeAxis(5, 62.5e-6, 0.00125),
        TimeAxis(5, 0.05, 40.0),
        TimeAxis(5, 0.1, -0.0005),
        TimeAxis(70_000, 0.001),
    ],
)
def test_unusual_axes_survive_in_segy_and_are_refused_by_su(tmp_path, axis):
    samples = np.ones((3, axis.count))
    path = written(tmp_path / "a.sgy", axis, samples=samples)
    assert open_seismic(DataFile(str(path))).axis == axis
    with with_segyio(path) as file:
        np.testing.assert_array_equal(file.trace.raw[:], samples)
    with pytest.raises(OutputError, match=r"\.sgy"):
        written(tmp_path / "a.su", axis, samples=samples)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("build", [segy_bytes, su_bytes])
@pytest.mark.parametrize("name", ["out.sgy", "out.su"])
def test_headers_are_copied_but_the_last_60_bytes_only_within_a_format(
    opened, tmp_path, name, build, order
):
    traces = LINE.having(shot=70_000, sstat=-3, inline=12, crossline=34)
    headers = opened(build(traces, order=order)).headers(ALL)
    content = written(tmp_path / name, headers=headers).read_bytes()
    is_su = name.endswith("su")
    if is_su != (build is su_bytes):
        traces = traces.having(inline=0, crossline=0)
    assert content[0 if is_su else 3600 :] == records(traces, "=" if is_su else ">").tobytes()


@pytest.mark.parametrize(
    ("name", "delay"), [("a.sgy", 0.2), ("a.sgy", 0.00025), ("a.sgy", 5.0), ("a.su", 0.2)]
)
def test_copied_statics_keep_their_meaning_when_the_time_scalar_changes(
    opened, tmp_path, name, delay
):
    traces = LINE.having(delay=2000, sstat=120, time_scalar=-10)
    source = opened(segy_bytes(traces, binary={3501: 1}))
    path = written(tmp_path / name, TimeAxis(200, 0.004, delay), headers=source.headers(ALL))
    copy = open_seismic(DataFile(str(path)))
    assert copy.axis.t_first == delay
    np.testing.assert_allclose(copy.statics(ALL), 0.012)


@pytest.mark.parametrize(
    ("count", "dt", "revision"), [(32767, 0.032767, 1), (32768, 0.001, 2), (5, 0.032768, 2)]
)
def test_what_overflows_a_signed_word_takes_revision_2(tmp_path, count, dt, revision):
    path = written(tmp_path / "a.sgy", TimeAxis(count, dt), samples=np.ones(count))
    assert path.read_bytes()[3500] == revision


def test_every_character_of_the_text_header_is_ascii_to_segyio(tmp_path):
    signs = "".join(map(chr, range(33, 65))) + "[\\]^_`{|}~"
    with with_segyio(written(tmp_path / "a.sgy", text=[signs])) as file:
        found = bytes(file.text[0])[4:80].decode("ascii").rstrip()
    assert found == "?" + signs[1:-10] + "(\\)?_`{?}~"


def test_any_text_stays_within_the_text_header(tmp_path):
    text = ["Línea\n1 \0 \udcff 測線", "word " * 2000]
    with with_segyio(written(tmp_path / "a.sgy", text=text)) as file:
        assert bytes(file.text[0]).startswith(b"C 1 Linea 1 ? ? ??  ")
        assert bytes(file.text[0])[3120:].startswith(b"C40 END TEXTUAL HEADER")
        assert (file.bin[segyio.BinField.Format], file.tracecount) == (5, len(LINE))


def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "a.sgy"
    path.write_text("old")
    with pytest.raises(OutputError, match="does not fit"):
        written(path, words={"cdp": 2**31})
    with pytest.raises(OutputError, match="No space"), SeismicWriter(path, AXIS, "m", []):
        raise OSError(28, "No space left on device")
    with (
        pytest.raises(OutputError, match="input"),
        SeismicWriter(path, AXIS, "m", [], inputs=[path]),
    ):
        pass
    with pytest.raises(OutputError, match="no seismic format"):
        written(tmp_path / "a.csv")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
