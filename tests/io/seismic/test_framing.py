"""Valid files in unusual wrappings, and files of other formats."""

import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.seismic_files import line, records, segy_bytes, with_markers
from velpick.core.errors import SeismicFileError
from velpick.io.seismic import open_seismic
from velpick.io.seismic.structure import cache

LINE = line([4, 4, 4])
LABEL = b"   1SY2.0RECORD".ljust(128)


def content_and_sizes(lengths, kind="segy", order=">", code=5):
    """A file whose traces have these lengths, and the size of each trace's record."""
    traces = [LINE[[n]].having(LINE.samples[[n], :ns], ns=ns) for n, ns in enumerate(lengths)]
    stored = [records(each, order, code).tobytes() for each in traces]
    head = segy_bytes(LINE, order=order, code=code)[:3600] if kind == "segy" else b""
    return head + b"".join(stored), [len(each) for each in stored]


def assert_reads(source, lengths):
    assert (source.warnings, source.trace_count) == ((), len(lengths))
    expected = LINE.samples[: len(lengths)] * (np.arange(200) < np.array(lengths)[:, None])
    found = source.traces(np.arange(len(lengths)))
    np.testing.assert_allclose(found, expected[:, : max(lengths)], rtol=1e-6)
    np.testing.assert_allclose(source.gather(0).live_end, (np.array(lengths[:4]) - 1) * 0.004)


@given(
    lengths=st.lists(
        st.sampled_from([70, 150, 200]) | st.integers(30, 200), min_size=4, max_size=12
    ),
    encoding=st.sampled_from(
        [("segy", ">", 5), ("segy", "<", 5), ("segy", ">", 1), ("su", "<", 5)]
    ),
    marker=st.sampled_from([None, "<i", ">i", "<q"]),
    heads=st.sampled_from([[3600], [3200, 400], [80] * 40 + [400]]),
    split=st.booleans(),
    labelled=st.booleans(),
)
def test_any_lengths_markers_and_label_read_as_a_plain_file(
    opened, lengths, encoding, marker, heads, split, labelled
):
    content, sizes = content_and_sizes(lengths, *encoding)
    if split:
        sizes = [part for size in sizes for part in (240, size - 240)]
    if encoding[0] == "segy":
        content, sizes = LABEL * labelled + content, [128] * labelled + heads + sizes
    assert_reads(opened(with_markers(content, sizes, marker) if marker else content), lengths)


@pytest.mark.parametrize("marked", [False, True])
def test_a_cut_keeps_the_whole_traces_of_any_length(opened, marked):
    content, sizes = content_and_sizes([150] * 4 + [200] * 8)
    source = opened((with_markers(content, [3600, *sizes]) if marked else content)[:-500])
    assert source.trace_count == 11
    (warning,) = source.warnings
    assert "cut short" in warning


def test_lengths_and_markers_come_back_from_the_cache(data_file, monkeypatch):
    monkeypatch.setattr(cache, "SMALLEST_CACHED", 0)
    lengths = [100, 180, 120, 120, 90]
    content, sizes = content_and_sizes(lengths)
    data = data_file(with_markers(content, [3600, *sizes]))
    for _ in range(2):
        assert_reads(open_seismic(data), lengths)


@pytest.mark.parametrize(
    ("start", "name"),
    [
        (b"\x55\x3a\x01\x00", "SEG-2"),
        (b"\x3a\x55\x00\x01", "SEG-2"),
        (bytes.fromhex("0101 8058 000000000000 21 21"), "SEG-D"),
        (b"   1SD2.1RECORD", "SEG-D"),
        (struct.pack("<6f", 1, 0, 500, 0, 0, 2), "radar"),
        (struct.pack("<4H", 0xFF, 1024, 512, 16), "radar"),
        (b"000001D STA  00BHZXX\x07\xe0", "miniSEED"),
    ],
    ids=range(7),
)
def test_other_formats_are_named(opened, start, name):
    content = bytearray(start + np.random.default_rng(0).bytes(20_000))
    for code in (content[3224:3226], b"\0\5"):
        content[3224:3226] = code
        with pytest.raises(SeismicFileError, match=name):
            opened(content)
