import os
import time
import tracemalloc
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.seismic_files import WORDS, as_floats, line, segy_bytes, su_bytes, with_markers
from velpick.core.errors import SeismicFileError, VelpickError
from velpick.io.seismic import open_seismic, preview_seismic

LINE = line()
MUTED = LINE.having(LINE.samples * (np.arange(200) > 80))
STRIDE = 1040
JUNK = np.random.default_rng(0).bytes(3 * STRIDE)
FORMATS = {"segy": (segy_bytes, 3600), "su": (su_bytes, 0)}
DAMAGE = {
    "cut in the samples": (lambda b, at: b[: at + 500], 20, "cut short"),
    "cut in the header": (lambda b, at: b[: at + 100], 20, "cut short"),
    "a few zeros": (lambda b, at: b + bytes(512), 31, "padded"),
    "traces of zeros": (lambda b, at: b + bytes(3 * STRIDE), 31, "padded"),
    "blocks of spaces": (lambda b, at: b + b"@" * 4096, 31, "padded"),
    "bytes inserted": (lambda b, at: b[:at] + JUNK[:333] + b[at:], 20, "damaged"),
    "zeros inserted": (lambda b, at: b[:at] + bytes(400) + b[at:], 20, "damaged"),
    "bytes lost": (lambda b, at: b[: at + 500] + b[at + 800 :], 20, "damaged"),
    "overwritten": (lambda b, at: b[:at] + JUNK + b[at + len(JUNK) :], 20, "damaged"),
    "files joined": (lambda b, at: b[:at] + segy_bytes(), 20, "damaged"),
    "other sampling": (
        lambda b, at: b[:at] + su_bytes(line(count=333, dt=0.002), order=">"),
        20,
        "damaged",
    ),
}


@pytest.mark.parametrize("traces", [LINE, MUTED], ids=["live", "muted"])
@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("case", DAMAGE)
def test_the_whole_traces_before_damage_are_opened(opened, case, kind, traces):
    (build, start), (spoil, count, mentions) = FORMATS[kind], DAMAGE[case]
    source = opened(spoil(build(traces, order=">"), start + 20 * STRIDE))
    assert source.trace_count == count
    (warning,) = source.warnings
    assert mentions in warning
    assert f"trace {count}" in warning
    np.testing.assert_array_equal(source.traces(np.arange(count)), traces.samples[:count])


@pytest.mark.parametrize("first", [0, 4])
def test_traces_zeroed_in_place_are_left_out(opened, first):
    content = bytearray(segy_bytes())
    content[3600 + first * STRIDE : 3600 + (first + 2) * STRIDE] = bytes(2 * STRIDE)
    source = opened(content)
    assert source.geometry.fold.tolist() == [8, 12, 9]
    assert source.warnings[0].startswith("Left out 2 traces")


def test_stale_sample_counts_in_some_traces_are_not_damage(opened):
    source = opened(segy_bytes(LINE.having(ns=[200] * 15 + [750] * 16)))
    assert (source.trace_count, source.warnings) == (31, ())


@pytest.mark.parametrize("code", [2, 3, 6])
def test_flagged_traces_have_no_say(opened, code):
    bad = np.arange(31) % 5 == 0
    words = {"trid": np.where(bad, code, 1), "dt": np.where(bad, 1, 4000), "delay": 9999 * bad}
    traces = LINE.having(np.where(bad[:, None], np.nan, LINE.samples), **words)
    source = opened(segy_bytes(traces, binary={3217: 4000}))
    gather = source.gather(0)
    np.testing.assert_array_equal(gather.alive, ~bad[:10])
    np.testing.assert_array_equal(gather.data, LINE.samples[:10] * ~bad[:10, None])
    assert source.warnings == ()


def test_auxiliary_traces_make_no_gather_of_their_own(opened):
    first = np.arange(31) == 0
    traces = LINE.having(trid=np.where(first, 6, 1), cdp=LINE.words["cdp"] * ~first)
    assert opened(segy_bytes(traces)).geometry.locations == (1, 2, 3)


def test_flags_on_every_trace(opened):
    assert opened(segy_bytes(LINE.having(trid=6))).gather(0).fold == 10
    dead = opened(segy_bytes(LINE.having(trid=2)))
    assert dead.gather(0).fold == 0
    assert "flagged dead" in dead.warnings[0]


@pytest.mark.parametrize(
    ("value", "code"), [(np.nan, 5), (-np.inf, 5), (1e300, 6), (1e60, 1), (1e30, 5)]
)
def test_non_finite_traces_are_left_out_with_one_warning(opened, value, code):
    samples = LINE.samples.astype(np.float64)
    samples[12, 50], samples[13] = value, 0
    source = opened(segy_bytes(LINE.having(samples), code=code))
    for _ in range(2):
        gather = source.gather(1)
    assert np.flatnonzero(~gather.alive).tolist() == [2, 3]
    assert np.isfinite(gather.data).all()
    (warning,) = source.warnings
    assert "1 trace with non-finite samples" in warning
    assert "CDP 2" in warning


def test_warnings_about_non_finite_traces_do_not_pile_up(opened):
    traces = line([2] * 40)
    source = opened(segy_bytes(traces.having(traces.samples * np.nan)))
    for position in range(40):
        source.gather(position)
    assert len(source.warnings) == 6


def test_a_file_that_is_removed_can_be_put_back(data_file, tmp_path):
    data = data_file(segy_bytes())
    source = open_seismic(data)
    moved = Path(data.path).rename(tmp_path / "elsewhere")
    with pytest.raises(SeismicFileError, match="moved or removed"):
        source.gather(0)
    moved.rename(data.path)
    assert source.gather(0).fold == 10


@pytest.mark.parametrize("content", [segy_bytes()[:5000], segy_bytes(MUTED)], ids=["cut", "edited"])
def test_a_file_that_changes_is_never_misread(data_file, content):
    data = data_file(segy_bytes())
    os.utime(data.path, (0, 0))
    source = open_seismic(data)
    Path(data.path).write_bytes(content)
    with pytest.raises(SeismicFileError, match="has changed"):
        source.gather(0)


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("in_place", [False, True])
def test_a_file_replaced_at_the_same_size_and_time_is_noticed(
    data_file, monkeypatch, in_place, is_large
):
    if is_large:
        monkeypatch.setattr("velpick.io.seismic.structure.disk._LARGEST_READ_WHOLE", 0)
    data = data_file(segy_bytes())
    source, path = open_seismic(data), Path(data.path)
    before, written = path.stat(), path if in_place else path.with_name("new")
    # The clock of a file system steps by some milliseconds.
    time.sleep(0.02)
    written.write_bytes(segy_bytes()[:-1] + b"x")
    os.utime(written, ns=(before.st_atime_ns, before.st_mtime_ns))
    written.replace(path)
    with pytest.raises(SeismicFileError, match="has changed"):
        source.gather(0)
    assert open_seismic(data).gather(0).fold == 10


@pytest.mark.parametrize("is_large", [False, True])
def test_new_rights_or_a_move_and_back_are_no_change(data_file, monkeypatch, is_large):
    if is_large:
        monkeypatch.setattr("velpick.io.seismic.structure.disk._LARGEST_READ_WHOLE", 0)
    data = data_file(segy_bytes())
    source, path = open_seismic(data), Path(data.path)
    time.sleep(0.02)
    path.chmod(0o444)
    assert source.gather(0).fold == 10
    moved = path.rename(path.with_name("elsewhere"))
    with pytest.raises(SeismicFileError, match="moved or removed"):
        source.gather(0)
    time.sleep(0.02)
    moved.rename(path)
    assert source.gather(0).fold == 10


def test_a_closed_source_says_so(opened):
    source = opened(segy_bytes())
    source.close()
    with pytest.raises(SeismicFileError, match="closed"):
        source.gather(0)


SMALL = line([3, 4, 3], count=24).having(inline=[1] * 3 + [2] * 7, crossline=[1] * 7 + [2] * 3)
SEEDS = [
    (segy_bytes(SMALL, code=1), 3600),
    (segy_bytes(SMALL, order="<", code=3, binary={3501: 2}), 3600),
    (segy_bytes(SMALL.having(offset=0, counit=2), binary={3501: 2}), 3600),
    (segy_bytes(SMALL.having(ns=0, cdp=0), texts=["((SEG: EndText))"], binary={3505: -1}), 6800),
    (su_bytes(SMALL), 0),
    (segy_bytes(SMALL.having(trid=12 + np.arange(10) % 3, offset=as_floats(np.arange(10)))), 3600),
    (segy_bytes(SMALL) + su_bytes(line([2], count=30), order=">"), 3600),
    (with_markers(segy_bytes(SMALL), [3200, 400] + [336] * 10), 3620),
]
BINARY_WORDS = (3217, 3221, 3225, 3255, 3269, 3273, 3501, 3505, 3507, 3521, 3529)
EXTREMES = [b"\0" * 4, b"\xff" * 4, b"\x7f\xff\xff\xff", b"\x80\0\0\0", b"\0\1", b"\x27\x10", b"\2"]


@st.composite
def spoilt_files(draw):
    whole, start = draw(st.sampled_from(SEEDS))
    content, stride = bytearray(whole), (len(whole) - start) // len(SMALL)
    words = [start + t * stride + byte for t in (0, 1, 9) for byte, _ in WORDS.values()]
    places = st.sampled_from(BINARY_WORDS) | st.sampled_from(words) | st.integers(1, len(whole))
    for _ in range(draw(st.integers(0, 6))):
        at, new = draw(places) - 1, draw(st.sampled_from(EXTREMES) | st.binary(max_size=8))
        content[at : at + draw(st.sampled_from([len(new)] * 6 + [0, 300]))] = new
    return bytes(content[: draw(st.none() | st.integers(0, len(content)))])


@settings(max_examples=150)
@given(spoilt_files())
def test_any_spoilt_file_gives_data_or_a_message_in_little_memory(data_file, content):
    data = data_file(content)
    tracemalloc.start()
    try:
        preview = preview_seismic(data)
        assert preview.refusal is not None or preview.traces > 0
        with suppress(VelpickError):
            source = open_seismic(data)
            for position in range(len(source.geometry)):
                gather = source.gather(position)
                assert np.isfinite(gather.data).all()
                assert np.isfinite(gather.offsets + source.statics(gather.trace_numbers)).all()
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


@given(st.sampled_from(list(FORMATS.values())), st.integers(2 * STRIDE, 31 * STRIDE))
def test_a_cut_anywhere_keeps_exactly_the_whole_traces(opened, kind, length):
    build, start = kind
    source = opened(build(MUTED)[: start + length])
    kept = source.traces(np.arange(source.trace_count))
    np.testing.assert_array_equal(kept, MUTED.samples[: length // STRIDE])
    assert len(source.warnings) == bool(length % STRIDE)
