import numpy as np
import pytest

from tests.flags import refused
from tests.seismic_files import FOLDS, line, segy_bytes, su_bytes
from velpick.cli.setting_flags import with_flag_names
from velpick.core.errors import SeismicFileError

LINE = line()
CDP, OFFSET = LINE.words["cdp"], LINE.words["offset"]
UNPLACED = LINE.having(sx=0, gx=0)
CUBE = line([4] * 6)
BIN = CUBE.words["cdp"] - 1
CUBE = CUBE.having(inline=10 + BIN // 3, crossline=20 + BIN % 3)
PAIRS = tuple((inline, crossline) for inline in (10, 11) for crossline in (20, 21, 22))


def only_warning(source):
    (text,) = source.warnings
    return text


def test_traces_in_any_order_with_gaps_zero_and_either_sign(opened):
    order = np.random.default_rng(0).permutation(len(LINE))
    traces = LINE.having(cdp=np.array([0, 0, -7, 900])[CDP], offset=-OFFSET)[order]
    source = opened(segy_bytes(traces))
    assert (source.geometry.locations, source.warnings) == ((-7, 0, 900), ())
    assert source.geometry.fold.tolist() == [12, 10, 9]
    np.testing.assert_allclose(source.geometry.x, [500_025, 500_012.5, 500_037.5])
    gather, numbers = source.gather(1), np.flatnonzero(traces.words["cdp"] == 0)
    np.testing.assert_array_equal(gather.trace_numbers, numbers)
    np.testing.assert_array_equal(gather.data, traces.samples[numbers])
    np.testing.assert_array_equal(gather.offsets, traces.words["offset"][numbers])


def test_a_volume_keeps_its_cdp_numbers(opened):
    geometry = opened(segy_bytes(CUBE[::-1])).geometry
    assert geometry.locations == PAIRS
    assert geometry.position(5) == geometry.position((11, 21))


@pytest.mark.parametrize("cdp", [0, CUBE.words["crossline"]], ids=["none", "crossline"])
def test_a_volume_with_no_cdp_numbers_of_its_own(opened, cdp):
    source = opened(segy_bytes(CUBE.having(cdp=cdp)))
    assert (source.geometry.locations, source.warnings) == (PAIRS, ())


def test_cdp_numbers_that_restart_on_each_inline_are_doubted(opened):
    content = segy_bytes(CUBE.having(cdp=1 + BIN % 3))
    assert "--key inline-crossline" in with_flag_names(only_warning(opened(content)))
    assert opened(content, key="inline-crossline").geometry.locations == PAIRS


@pytest.mark.parametrize(
    "words",
    [
        {"inline": 7, "crossline": CDP},
        {"inline": CDP, "crossline": CDP},
        {"inline": np.arange(31), "crossline": OFFSET},
        {"inline": np.float32(CDP).view("i4"), "crossline": np.float32(CDP + 1).view("i4")},
    ],
    ids=["one inline", "copies", "stations", "floats"],
)
def test_other_uses_of_the_line_words_stay_two_dimensional(opened, words):
    source = opened(segy_bytes(LINE.having(**words)))
    assert (source.geometry.locations, source.warnings) == ((1, 2, 3), ())


def test_su_has_no_inlines(opened):
    assert not opened(su_bytes(CUBE)).geometry.is_3d


def test_without_cdp_numbers_shots_then_one_gather(opened):
    shots = opened(segy_bytes(LINE.having(cdp=0, shot=CDP + 50)))
    assert shots.geometry.locations == (51, 52, 53)
    assert "grouped by shot" in only_warning(shots)
    single = opened(segy_bytes(LINE.having(cdp=0)))
    assert single.geometry.fold.tolist() == [31]
    assert "one gather" in only_warning(single)


@pytest.mark.parametrize(
    ("key", "locations"),
    [("shot", (5,)), ("17", (2, 4, 6)), ("233,17", ((-1, 2), (-1, 4), (-1, 6))), ("29", (1,))],
)
def test_the_user_names_the_key(opened, key, locations):
    source = opened(segy_bytes(LINE.having(shot=5, point=2 * CDP, spare=-1)), key=key)
    assert (source.geometry.locations, source.warnings) == (locations, ())


def test_a_key_that_is_all_zero_is_pointed_out(opened):
    assert "zero in every trace" in only_warning(opened(segy_bytes(), key="shot"))


def test_an_oversized_gather_is_refused_and_the_others_are_not(opened):
    source = opened(segy_bytes(line([20_001, 2], count=1).having(sx=0, gx=0, offset=100)))
    assert "--key" in with_flag_names(only_warning(source))
    with pytest.raises(SeismicFileError, match="20,001 traces") as caught:
        source.gather(0)
    assert caught.value.setting == "key"
    assert len(source.gather(1).data) == 2


@pytest.mark.parametrize(("scalar", "factor"), [(-100, 100), (0, 1), (1, 1), (5 * 5, 1), (10, 0.1)])
def test_offsets_from_coordinates_keep_a_split_spread(opened, scalar, factor):
    signed = 2 * OFFSET * (-1) ** np.arange(31)
    ends = {"sx": 1000, "sy": 7000, "gx": 1000 + 0.6 * signed, "gy": 7000 + 0.8 * signed}
    ends = {name: np.rint(np.multiply(value, factor)) for name, value in ends.items()}
    source = opened(segy_bytes(LINE.having(offset=0, scalco=scalar, **ends)), key="cdp")
    np.testing.assert_allclose(source.gather(0).offsets, signed[:10])
    assert "coordinates" in only_warning(source)


@pytest.mark.parametrize(
    ("code", "scalar", "start", "step"), [(2, -100, 216_000_00, 100), (4, -100, 60_00_00_00, 100)]
)
def test_offsets_from_latitude_and_longitude(opened, code, scalar, start, step):
    seconds = np.arange(1, 32)
    words = {"counit": code, "scalco": scalar, "sy": start, "gy": start, "sx": 0}
    traces = LINE.having(offset=0, gx=seconds * step, **words)
    source = opened(segy_bytes(traces), offsets="coordinates")
    # A second of longitude at 60° north is 15.50 m.
    np.testing.assert_allclose(source.gather(0).offsets, 15.5 * seconds[:10], rtol=1e-3)


def test_lengths_labelled_as_angles_are_still_lengths(opened):
    source = opened(segy_bytes(LINE.having(counit=2, sy=5, gy=5)))
    assert source.warnings == ()
    assert source.geometry.x[0] == 500_012.5


def test_a_trace_with_no_coordinates_is_left_out(opened):
    gx = np.where(np.arange(31) == 2, 0, LINE.words["gx"])
    source = opened(segy_bytes(LINE.having(offset=0, gx=gx, sy=6e7, gy=6e7 * (gx > 0))))
    assert np.flatnonzero(~source.gather(0).alive).tolist() == [2]
    assert source.geometry.x[0] == 500_012.5


@pytest.mark.parametrize("factor", [10, 0.5, 1 / 0.3048, 1.1])
def test_offsets_that_disagree_with_coordinates_are_kept_and_doubted(opened, factor):
    content = segy_bytes(LINE.having(offset=np.rint(OFFSET * factor)))
    source = opened(content)
    assert "--offsets" in with_flag_names(only_warning(source))
    np.testing.assert_allclose(source.gather(0).offsets, OFFSET[:10] * factor, atol=0.5)
    assert opened(content, offsets="header").warnings == ()
    for settings in ({"offsets": "coordinates"}, {"offset_scale": 1 / factor}):
        decided = opened(content, **settings)
        assert decided.warnings == ()
        np.testing.assert_allclose(decided.gather(0).offsets, OFFSET[:10], atol=0.2)


def test_rounded_offsets_are_doubted_only_on_a_short_spread(opened):
    def rounded(distances):
        ends = {"scalco": -100, "sx": 100, "gx": 100 + 100 * distances}
        return opened(segy_bytes(LINE.having(offset=np.rint(distances), dt=250, **ends)), key="cdp")

    assert rounded(OFFSET + 0.5).warnings == ()
    assert "--offsets" in with_flag_names(only_warning(rounded(OFFSET / 200)))


@pytest.mark.parametrize("words", [{"gx": 0}, {"sx": 0}, {"gx": LINE.words["sx"]}])
def test_half_filled_coordinates_neither_give_nor_contradict_offsets(opened, words):
    assert opened(segy_bytes(LINE.having(**words))).warnings == ()
    assert "no offsets" in only_warning(opened(segy_bytes(LINE.having(offset=0, **words))))


@pytest.mark.parametrize("choice", [None, "header", "coordinates"])
def test_with_no_offsets_traces_can_be_read_but_gathers_ask(opened, choice):
    source = opened(segy_bytes(UNPLACED.having(offset=0)), offsets=choice)
    np.testing.assert_array_equal(source.traces(np.array([3])), LINE.samples[3:4])
    with refused(SeismicFileError, "--offsets") as caught:
        source.gather(0)
    assert caught.value.setting == "offsets"


def test_given_offsets_count_along_each_gather(opened):
    traces = UNPLACED.having(offset=0)[np.argsort(OFFSET, kind="stable")]
    source = opened(segy_bytes(traces), offsets=(700, -25))
    for position, fold in enumerate(FOLDS):
        np.testing.assert_array_equal(source.gather(position).offsets, 700 - 25 * np.arange(fold))


def test_offsets_from_another_word(opened):
    source = opened(segy_bytes(LINE.having(spare=OFFSET * 100)), offset_byte=233, offset_scale=0.01)
    np.testing.assert_allclose(source.gather(0).offsets, OFFSET[:10])


@pytest.mark.parametrize(
    ("content", "units", "expected", "origin"),
    [
        (segy_bytes(binary={3255: 2}), None, "ft", "binary header"),
        (segy_bytes(binary={3255: 2}), "m", "m", "given"),
        (segy_bytes(binary={3255: 77}), None, "m", "assumed"),
        (su_bytes(), None, "m", "assumed"),
        (su_bytes(), "ft", "ft", "given"),
    ],
    ids=range(5),
)
def test_lengths_come_out_in_metres(opened, previewed, content, units, expected, origin):
    source, metres = opened(content, units=units), {"m": 1, "ft": 0.3048}[expected]
    assert (source.units, source.warnings) == (expected, ())
    np.testing.assert_allclose(source.gather(0).offsets, OFFSET[:10] * metres)
    assert source.geometry.x[0] == pytest.approx(500_012.5 * metres)
    assert origin in previewed(content, units=units).readings["units"].origin


def test_midpoints_fall_back_on_the_cdp_coordinates(opened):
    assert opened(segy_bytes(UNPLACED.having(cdpx=CDP * 250))).geometry.x.tolist() == [25, 50, 75]
    assert np.isnan(opened(segy_bytes(UNPLACED)).geometry.x).all()
