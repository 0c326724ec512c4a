import os
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.seismic_files import line, segy_bytes
from velpick.cli.commands.info import summarise
from velpick.core.errors import SettingError
from velpick.core.import_settings import ImportSettings
from velpick.core.progress import Cancelled, Monitor
from velpick.io.seismic import open_seismic, preview_seismic
from velpick.io.seismic.structure import cache
from velpick.io.seismic.structure.disk import DiskFile

LINE = line()


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr(cache, "SMALLEST_CACHED", 0)
    monkeypatch.setattr("velpick.io.seismic.structure.columns._CHUNK_BYTES", 5000)
    monkeypatch.setattr("velpick.io.seismic.structure.layout._BLOCK_BYTES", 3200)


def indexed(data):
    """The source, and the progress reports made while opening it."""
    reports = []
    return open_seismic(data, Monitor(lambda *report: reports.append(report))), reports


def test_indexing_in_chunks_reports_progress_and_is_done_once(data_file, as_if_large):
    data = data_file(segy_bytes()[:-7])
    first, reports = indexed(data)
    assert len(reports) > 5
    assert (reports, reports[-1]) == (sorted(reports), (30, 30))
    again, reports = indexed(data)
    assert (reports, again.warnings) == ([], first.warnings)
    for source in (first, again):
        assert source.geometry.fold.tolist() == [10, 12, 8]
        np.testing.assert_array_equal(source.gather(1).data, LINE.samples[10:22])
        np.testing.assert_array_equal(source.gather(1).offsets, LINE.words["offset"][10:22])
    assert [each.name for each in Path(data.path).parent.iterdir()] == [Path(data.path).name]


def test_cancelling_leaves_no_index(data_file, as_if_large, home):
    monitor = Monitor(lambda done, total: done and monitor.cancel())
    with pytest.raises(Cancelled):
        open_seismic(data_file(segy_bytes()), monitor)
    assert not list(home.rglob("*.npz"))


def test_the_index_follows_the_file_and_the_settings(data_file, as_if_large):
    data = data_file(segy_bytes(LINE.having(point=7)))
    os.utime(data.path, (0, 0))
    open_seismic(data)
    feet, reports = indexed(replace(data, settings=ImportSettings(units="ft")))
    assert (feet.gather(0).offsets[0], reports) == (pytest.approx(30.48), [])
    keyed = replace(data, settings=ImportSettings(key="17", units="ft"))
    assert open_seismic(keyed).geometry.locations == (7,)
    Path(data.path).write_bytes(segy_bytes(LINE.having(cdp=5)))
    assert open_seismic(data).geometry.locations == (5,)


def test_a_spoilt_cache_is_rebuilt(data_file, as_if_large, home):
    data = data_file(segy_bytes())
    open_seismic(data)
    entries, random = (
        {each: each.read_bytes() for each in home.rglob("*.npz")},
        np.random.default_rng(0),
    )
    assert len(entries) == 2
    for cut in [True] * 4 + [False] * 16:
        for entry, whole in entries.items():
            place = random.integers(len(whole))
            entry.write_bytes(
                whole[:place] + (b"" if cut else random.bytes(4) + whole[place + 4 :])
            )
        np.testing.assert_allclose(open_seismic(data).geometry.x % 100, [12.5, 25, 37.5])


@pytest.mark.parametrize("words", [{}, {"dt": 0}, {"offset": 0, "sx": 0, "gx": 0}])
def test_a_cached_index_says_all_that_a_fresh_one_does(data_file, as_if_large, words):
    traces, cdp = line(delay=np.arange(31) % 3 / 1000), LINE.words["cdp"]
    traces = traces.having(
        inline=cdp // 2, crossline=cdp % 2, trid=1 + (cdp == 3), sstat=4, **words
    )
    data = data_file(segy_bytes(traces, binary={3225: 1}))
    fresh, cached = preview_seismic(data), preview_seismic(data)
    assert (summarise(cached), repr(cached.refusal)) == (summarise(fresh), repr(fresh.refusal))
    np.testing.assert_equal(vars(cached.geometry), vars(fresh.geometry))
    if not words:
        np.testing.assert_allclose(open_seismic(data).gather(0).data[0, :200], traces.samples[0])


def test_a_cache_that_cannot_be_written_is_done_without(data_file, as_if_large, home):
    (home / "cache").write_text("a file in the folder's place")
    assert open_seismic(data_file(segy_bytes())).warnings == ()


def test_the_oldest_indexes_make_room(data_file, as_if_large, home, monkeypatch):
    open_seismic(data_file(segy_bytes()))
    oldest = set(home.rglob("*.npz"))
    for entry in oldest:
        os.utime(entry, (0, 0))
    monkeypatch.setattr(cache, "CACHE_BYTES", 2.1 * sum(each.stat().st_size for each in oldest))
    for _ in range(2):
        open_seismic(data_file(segy_bytes()))
    kept = set(home.rglob("*.npz"))
    assert (len(kept), kept & oldest) == (4, set())


def test_memory_does_not_grow_with_the_samples(data_file):
    data = data_file(segy_bytes(line([10], count=5000))[:3600])
    with Path(data.path).open("ab") as file:
        file.writelines([segy_bytes(line([10], count=5000))[3600:]] * 150)
    tracemalloc.start()
    try:
        assert open_seismic(data).trace_count == 1500
        assert tracemalloc.get_traced_memory()[1] < Path(data.path).stat().st_size / 4
    finally:
        tracemalloc.stop()


def test_a_sorted_gather_is_one_read(opened, monkeypatch):
    source, starts, fill = opened(segy_bytes()), [], DiskFile.fill
    monkeypatch.setattr(DiskFile, "fill", lambda *args: (starts.append(args[2]), fill(*args)))
    source.gather(1)
    assert starts == [3600 + 10 * 1040]


def test_traces_in_any_order_repeated_or_none(opened, as_if_large):
    source = opened(segy_bytes(code=1))
    for numbers in (np.array([30, 4, 5, 5, 6, 7, 8, 0]), np.array([], np.int64)):
        np.testing.assert_allclose(source.traces(numbers), LINE.samples[numbers], rtol=1e-6)
    with pytest.raises(SettingError, match="limit"):
        source.traces(np.zeros(3_000_000, np.int64))


def test_threads_read_at_once(opened):
    source = opened(segy_bytes())
    with ThreadPoolExecutor(4) as pool:
        for gather in pool.map(source.gather, [0, 1, 2] * 40):
            np.testing.assert_array_equal(gather.data, LINE.samples[gather.trace_numbers])


@pytest.mark.parametrize("encoding", ["ascii", "cp037"])
def test_the_preview_shows_headers_offsets_and_grounds(previewed, encoding):
    preview = previewed(segy_bytes(encoding=encoding, order="<"), delay=0.1)
    assert (preview.refusal, preview.text) == (None, "C 1 A LINE FOR TESTS")
    assert {each.byte: each.value for each in preview.binary}[3217] == 4000
    word = next(each for each in preview.words if each.byte == 37)
    assert (word.name, word.size, word.first, word.low, word.high) == ("offset", 4, 100, 100, 650)
    np.testing.assert_array_equal(preview.offsets, LINE.words["offset"][preview.offset_traces])
    assert preview.geometry.fold.tolist() == [10, 12, 9]
    assert set(preview.readings) == set(vars(ImportSettings())) - {"bin_size"}
    assert str(preview.readings["delay"]) == "100 ms (as given)"
    assert preview.readings["byte_order"].value == "little"


def test_the_preview_of_a_long_line_is_thinned_but_shows_every_offset(previewed):
    preview = previewed(segy_bytes(line([10] * 4000, count=1)))
    assert (len(preview.offsets), len(set(preview.offsets))) == (20_000, 10)
    assert preview.offset_traces[[0, -1]].tolist() == [0, 39_999]


def test_the_preview_of_a_refused_file_shows_what_it_can(previewed):
    preview = previewed(segy_bytes(binary={3225: 4}))
    assert (preview.refusal.setting, preview.traces) == ("sample_format", None)
    assert "A LINE FOR TESTS" in preview.text
    assert "empty" in str(previewed(b"").refusal)
