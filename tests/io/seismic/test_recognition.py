import gzip
import os

import numpy as np
import pytest

from tests.flags import refused
from tests.seismic_files import ibm_words, line, records, segy_bytes, su_bytes
from velpick.cli.setting_flags import with_flag_names
from velpick.core.checks import MAX_FILE_TRACES
from velpick.core.errors import SeismicFileError
from velpick.core.source import DataFile
from velpick.io.seismic import open_seismic
from velpick.io.seismic.structure.samples import decode

LINE = line()
BARE = LINE.having(ns=0, dt=0)
END = "((SEG: EndText))"


def everything(source):
    return source.traces(np.arange(source.trace_count))


LAYOUTS = {
    "plain": {},
    "ascii": {"encoding": "ascii"},
    "revision 1": {"binary": {3501: 1}},
    "counted texts": {"texts": ["one", "two"]},
    "open-ended texts": {"texts": ["one", "two", END], "binary": {3505: -1}},
    "open-ended with zeros": {"texts": ["a\0b", END], "binary": {3505: -1}, "encoding": "ascii"},
    "open-ended with no end": {"texts": ["one"], "binary": {3505: -1}},
    "uncounted texts": {"texts": ["one"], "binary": {3505: 0}},
    "junk text count": {"binary": {3505: 1}},
    "text count of spaces": {"binary": {3505: 0x4040}},
    "extra headers": {"extra_headers": 2},
    "junk extra headers": {"binary": {3501: 2, 3507: 3}},
    "junk long count": {"binary": {3501: 2, 3269: 0x40404040}},
    "junk first trace": {"binary": {3501: 2, 3521: 2**63 + 5}},
    "junk trailers": {"binary": {3501: 2, 3529: 3}},
    "filler interval": {"binary": {3501: 2, 3273: np.frombuffer(b"@" * 8)[0]}},
    "long count only": {"binary": {3501: 2, 3221: 0, 3269: 200}},
}


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("traces", [LINE, BARE], ids=["full", "bare"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_reads_as_a_clean_file(opened, layout, traces, order):
    options = LAYOUTS[layout] | {"binary": {3217: 4000} | LAYOUTS[layout].get("binary", {})}
    source = opened(segy_bytes(traces, order=order, **options))
    assert (source.warnings, source.axis.dt) == ((), 0.004)
    np.testing.assert_array_equal(everything(source), LINE.samples)


def test_trailer_records_are_not_damage(opened):
    source = opened(segy_bytes(binary={3501: 2, 3529: 2}) + b"trailer " * 800)
    assert (source.warnings, source.trace_count) == ((), len(LINE))


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("count", [1, 200, 257, 840, 1028, 2048, 40000])
@pytest.mark.parametrize("fold", [1, 12])
def test_su_is_known_in_either_order(opened, order, count, fold):
    traces = line([fold], count)
    source = opened(su_bytes(traces, order=order))
    assert (source.warnings, source.axis.dt) == ((), 0.004)
    np.testing.assert_array_equal(everything(source), traces.samples)


def test_su_whose_samples_spell_a_format_code_is_still_su(opened):
    content = bytearray(su_bytes(line(count=840), order=">"))
    content[3224:3226] = b"\0\5"
    assert opened(content).trace_count == len(LINE)


def test_su_whose_first_trace_lacks_the_interval(opened):
    assert opened(su_bytes(LINE.having(dt=[0] + [4000] * 30))).axis.dt == 0.004


@pytest.mark.parametrize(
    ("in_binary", "in_traces"), [(0, 200), (200, 0), (600, 200), (200, 600), (460, 200), (200, 460)]
)
@pytest.mark.parametrize("cut", [0, 100])
def test_of_two_sample_counts_the_one_that_fits_is_taken(opened, in_binary, in_traces, cut):
    # 460 samples would step over every other trace, and still land on headers.
    content = segy_bytes(LINE[:30].having(ns=in_traces), binary={3221: in_binary})
    source = opened(content[: len(content) - cut])
    np.testing.assert_array_equal(everything(source), LINE.samples[: 30 - bool(cut)])


@pytest.mark.parametrize(("count", "binary"), [(40000, {}), (70000, {3501: 2, 3269: 70000})])
def test_long_traces(opened, count, binary):
    traces = line([3], count)
    source = opened(segy_bytes(traces, binary=binary))
    np.testing.assert_array_equal(everything(source), traces.samples)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("code", [1, 2, 3, 5, 6, 7, 8, 9, 10, 11, 15, 16])
def test_every_sample_format(opened, order, code):
    values = np.rint(LINE.samples * 100) + (128 if code >= 10 else 0)
    if code in (1, 5, 6):
        values = LINE.samples
    source = opened(segy_bytes(LINE.having(values), order=order, code=code))
    assert source.warnings == ()
    np.testing.assert_allclose(everything(source), values, rtol=1e-6)


@pytest.mark.parametrize("decoder", ["segyio", "numpy"])
def test_ibm_numbers_are_exact_even_when_not_normalised(monkeypatch, decoder):
    if decoder == "segyio":
        pytest.importorskip("segyio")
    else:
        monkeypatch.setattr("velpick.io.seismic.structure.samples.segyio", None)
    words = np.random.default_rng(1).integers(0, 2**32, 20000, dtype=np.uint32)
    words[:3] = 0x40000000, 0x46000123, 0xC276A000
    exact = (
        (-1.0) ** (words >> 31) * (words & 0xFFFFFF) / 2**24 * 16 ** ((words >> 24 & 127) - 64.0)
    )
    found = decode(words.astype(">u4").view(np.uint8)[None], "ibm", "big")[0]
    assert found[:3].tolist() == [0, 0x123, -118.625]
    held = (np.abs(exact) > 1e-37) & (np.abs(exact) < 3e38)
    np.testing.assert_array_equal(found[held], exact[held])
    assert not np.isfinite(found[np.abs(exact) > 3.5e38]).any()


@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(("stored", "label"), [(1, 1), (5, 5), (5, 1), (1, 5)])
def test_floats_are_read_as_what_they_are(opened, stored, label, order, scale):
    traces = LINE.having(LINE.samples * np.float32(scale))
    source = opened(segy_bytes(traces, order=order, code=stored, binary={3225: label}))
    np.testing.assert_allclose(everything(source), traces.samples, rtol=1e-6)
    assert ["--sample-format" in with_flag_names(text) for text in source.warnings] == [True] * (
        stored != label
    )


def test_the_given_sample_format_is_not_second_guessed(opened):
    source = opened(segy_bytes(binary={3225: 1}), sample_format="ibm")
    assert source.warnings == ()
    assert not np.allclose(everything(source), LINE.samples, atol=0.1)


def test_ibm_with_one_exponent_stays_ibm(opened):
    values = np.rint(np.abs(LINE.samples) * 1000).astype(np.int32)
    source = opened(segy_bytes(LINE.having(values | 0x46000000), code=2, binary={3225: 1}))
    np.testing.assert_array_equal(everything(source), values)
    assert "not normalised" in source.warnings[0]


def test_velocities_in_a_narrow_range_are_not_taken_for_ibm(opened):
    values = np.linspace(1500, 2000, LINE.samples.size, dtype=np.float32).reshape(len(LINE), -1)
    assert (ibm_words(values) != values.view(np.uint32)).all()
    np.testing.assert_array_equal(everything(opened(segy_bytes(LINE.having(values)))), values)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    ("label", "mentions"), [(0, "code 0"), (99, "code 99"), (4, "obsolete"), (3, "not spaced")]
)
def test_a_wrong_format_code_is_refused_until_the_user_says(opened, label, mentions, order):
    content = segy_bytes(order=order, binary={3225: label})
    with refused(SeismicFileError, f"{mentions}.*--sample-format") as caught:
        opened(content)
    assert caught.value.setting == "sample_format"
    np.testing.assert_array_equal(everything(opened(content, sample_format="ieee")), LINE.samples)


@pytest.mark.parametrize("content", [segy_bytes(), su_bytes(order=">")], ids=["segy", "su"])
def test_a_wrong_byte_order_is_named(opened, content):
    assert opened(content, byte_order="big").trace_count == len(LINE)
    with refused(SeismicFileError, "--byte-order little"):
        opened(content, byte_order="little")


REFUSED = {
    "empty": (b"", "empty"),
    "text": (b"cdp,time\n" * 9000, "neither SEG-Y nor SU"),
    "one letter": (b"x" * 400_000, "neither SEG-Y nor SU"),
    "zeros": (bytes(100_000), "neither SEG-Y nor SU"),
    "noise": (np.random.default_rng(0).bytes(400_000), "neither SEG-Y nor SU"),
    "bare samples": (records(LINE)[:, 240:].tobytes(), "neither SEG-Y nor SU"),
    "gzip": (gzip.compress(segy_bytes()), "compressed"),
    "header alone": (segy_bytes()[:3600], "no whole trace"),
    "part of a trace": (segy_bytes()[:4000], "no whole trace"),
    "no count": (segy_bytes(BARE, binary={3221: 0}), "no sample count"),
    "vast count": (segy_bytes(BARE, binary={3501: 2, 3221: 0, 3269: 2**31 - 1}), "limit"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_what_is_not_seismic_is_refused_by_name(opened, case):
    content, mentions = REFUSED[case]
    with refused(SeismicFileError, mentions):
        opened(content)


@pytest.mark.parametrize(
    ("name", "mentions"), [(".", "a folder"), ("gone", "not exist"), ("a\0b", "not exist")]
)
def test_what_is_no_file(tmp_path, name, mentions):
    with refused(SeismicFileError, mentions):
        open_seismic(DataFile(str(tmp_path / name)))


@pytest.mark.skipif(os.name != "posix", reason="needs named pipes")
def test_a_pipe_is_refused_without_waiting_for_it(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(SeismicFileError, match="pipe"):
        open_seismic(DataFile(str(tmp_path / "pipe")))


def test_an_unreadable_file(opened, monkeypatch):
    def forbidden(path):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("velpick.io.seismic.structure.disk.FileIO", forbidden)
    with pytest.raises(SeismicFileError, match=r"Permission denied.*permissions"):
        opened(segy_bytes())


@pytest.mark.skipif(os.name != "posix", reason="needs sparse files")
def test_too_many_traces_are_refused_before_indexing(data_file):
    data = data_file(su_bytes(line(count=1)))
    os.truncate(data.path, 244 * (MAX_FILE_TRACES + 1))
    with pytest.raises(SeismicFileError, match="beyond the limit"):
        open_seismic(data)
