"""Gathers that are not what they seem."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.flags import refused
from tests.seismic_files import as_floats, line, records, segy_bytes, su_bytes
from velpick.cli.setting_flags import with_flag_names
from velpick.core.errors import SeismicFileError

LINE = line([12] * 6)
CDP, OFFSET = LINE.words["cdp"], LINE.words["offset"]
UNPLACED = LINE.having(sx=0, gx=0)
THRICE = LINE[np.arange(72).repeat(3)]
TURN = np.arange(216) % 3


def warning(source):
    (text,) = source.warnings
    return with_flag_names(text)


@pytest.mark.parametrize("apart", [60, 500])
@pytest.mark.parametrize(("word", "byte"), [("inline", 189), ("point", 17), ("spare", 233)])
def test_lines_that_share_cdp_numbers_get_the_key_that_parts_them(opened, word, byte, apart):
    north = 10 * apart * (1 + TURN)
    content = segy_bytes(THRICE.having(sy=north, gy=north, **{word: 1 + TURN}))
    assert f"--key {byte},21" in warning(opened(content))
    parted = opened(content, key=f"{byte},21")
    assert (len(parted.geometry), parted.warnings) == (18, ())


def test_lines_with_no_coordinates_or_no_number_are_still_doubted(opened):
    assert "--key 189,21" in warning(opened(segy_bytes(THRICE.having(sx=0, gx=0, inline=TURN))))
    assert "--key" in warning(opened(su_bytes(THRICE.having(sy=5000 * TURN, gy=5000 * TURN))))


def test_lines_placed_by_longitude_and_latitude_are_doubted(opened):
    east = {name: 3_600_000 + 10 * THRICE.words[name] // 31 for name in ("sx", "gx")}
    north = 3000 * TURN
    traces = THRICE.having(**east, sy=north, gy=north, counit=2, scalco=-100, point=1 + TURN)
    assert "--key 17,21" in warning(opened(segy_bytes(traces)))


@pytest.mark.parametrize("build", [segy_bytes, su_bytes])
def test_lines_that_follow_each_other_with_no_coordinates_are_doubted(opened, build):
    traces = UNPLACED[np.tile(np.arange(72), 2)].having(point=1 + np.arange(144) // 72)
    assert "--key 17,21" in warning(opened(build(traces)))
    halves = np.argsort(np.arange(72) % 2, kind="stable")
    assert opened(build(UNPLACED[halves])).warnings == ()


def test_a_crooked_line_or_one_stray_position_is_not_doubted(opened):
    for north in (np.random.default_rng(0).normal(0, 400, 72), 9000 * (np.arange(72) == 5)):
        assert opened(segy_bytes(LINE.having(sy=10**4 + north, gy=10**4 + north))).warnings == ()


@pytest.mark.parametrize(
    "traces",
    [
        UNPLACED[:12].having(shot=7, cdp=np.arange(12) + 1),
        UNPLACED[:12].having(cdp=np.arange(12) // 2 + 1),
        UNPLACED.having(shot=CDP, cdp=np.arange(72) + 1),
        LINE.having(shot=CDP, sx=1000 * CDP, gx=1000 * CDP + 10 * OFFSET),
    ],
    ids=["one shot", "no number", "several", "numbered as CDPs"],
)
def test_shots_opened_by_cdp_are_told_of_the_key(opened, traces):
    assert "--key shot" in warning(opened(su_bytes(traces)))


@pytest.mark.parametrize(
    ("codes", "name"),
    [
        ((13, 12, 14), "vertical"),
        ((145, 143, 144), "vertical"),
        ((16, 11, 17), "pressure"),
        ((13, 1, 14), "unnamed"),
    ],
)
def test_one_component_is_used_and_named(opened, codes, name):
    content = segy_bytes(THRICE.having(trid=np.array(codes)[TURN]))
    source = opened(content)
    assert f"only the {name} one is used. Choose with --component" in warning(source)
    np.testing.assert_array_equal(source.gather(0).trace_numbers, np.arange(1, 36, 3))
    assert opened(content, component=name).warnings == ()
    assert opened(content, component="all").gather(0).fold == 36


def test_horizontal_or_missing_components_are_asked_for(opened):
    content = segy_bytes(THRICE.having(trid=np.array([16, 17, 17])[TURN]))
    for component in (None, "vertical"):
        with refused(SeismicFileError, "radial, transverse.*--component"):
            opened(content, component=component)
    assert opened(content, component="transverse").gather(0).fold == 12
    assert opened(segy_bytes(LINE.having(trid=16))).warnings == ()


def test_components_with_no_labels_are_doubted(opened):
    assert "components" in warning(opened(segy_bytes(THRICE)))


@pytest.mark.parametrize("build", [segy_bytes, su_bytes])
@pytest.mark.parametrize(("code", "domain"), [(25, "depth"), (130, "depth"), (118, "frequency")])
def test_an_axis_other_than_time_is_described_but_refused(opened, previewed, build, code, domain):
    content = build(LINE.having(trid=code))
    preview = previewed(content)
    assert (preview.domain, preview.dt, preview.traces) == (domain, None, 72)
    assert preview.warnings == previewed(build(LINE.having(trid=code, offset=0, gx=0))).warnings
    with refused(SeismicFileError, f"in {domain}, not in time"):
        opened(content).gather(0)
    assert opened(content, component="all").gather(0).fold == 12


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("DOMAIN: DEPTH", 1),
        ("PSDM gathers in depth", 1),
        ("Sample interval 5 m", 1),
        ("SAMPLE RATE 4 MS, GUN DEPTH 6 M", 0),
    ],
)
def test_a_text_header_that_speaks_of_depth(opened, text, count):
    assert len(opened(text.ljust(3200).encode() + segy_bytes()[3200:]).warnings) == count


@given(
    kind=st.sampled_from(["ieee", "ibm"]),
    order=st.sampled_from("<>"),
    first=st.integers(-300, 300),
    step=st.sampled_from([12.5, 25, 50, -100]),
    names=st.sets(st.sampled_from(["cdp", "ends"])),
)
def test_header_words_may_be_floats(opened, kind, order, first, step, names):
    offsets = first + step * (OFFSET - 100) / 50
    words = {"offset": offsets} | ({"cdp": 100 + CDP} if "cdp" in names else {})
    if "ends" in names:
        words |= {"sx": 9000 + 25 * CDP - offsets / 2, "gx": 9000 + 25 * CDP + offsets / 2}
    floats = {name: as_floats(values, kind) for name, values in words.items()}
    traces = UNPLACED.having(scalco=1, cdp=100 + CDP).having(**floats)
    content = segy_bytes(traces, order=order, code=1 if kind == "ibm" else 5)
    source = opened(content)
    assert f"read as {kind.upper()}" in warning(source)
    assert source.geometry.locations == tuple(range(101, 107))
    np.testing.assert_allclose(source.gather(0).offsets, offsets[:12])
    assert opened(content, header_floats=kind).warnings == ()


@pytest.mark.parametrize(("kind", "code"), [("ibm", 5), ("ieee", 1)])
def test_header_floats_need_not_have_the_format_of_the_samples(opened, kind, code):
    source = opened(segy_bytes(UNPLACED.having(offset=as_floats(OFFSET, kind)), code=code))
    np.testing.assert_array_equal(source.gather(0).offsets, OFFSET[:12])


@pytest.mark.parametrize("kind", ["ieee", "ibm"])
@pytest.mark.parametrize("scalar", [1, -100])
def test_float_coordinates_alone_give_the_offsets(opened, kind, scalar):
    ends = {"sx": 500_000 + 25 * CDP, "gx": 500_000 + 25 * CDP + OFFSET}
    ends |= dict.fromkeys(("sy", "gy"), np.full(72, 6_000_000))
    floats = {name: as_floats(values, kind) for name, values in ends.items()}
    source = opened(segy_bytes(LINE.having(**floats, offset=0, scalco=scalar)))
    np.testing.assert_allclose(source.gather(0).offsets, OFFSET[:12] / abs(scalar))


def test_trace_headers_in_another_byte_order_than_the_binary_header(opened):
    source = opened(segy_bytes(LINE)[:3600] + segy_bytes(LINE, order="<")[3600:])
    assert "big in the binary header and little in the trace headers" in warning(source)
    np.testing.assert_array_equal(source.gather(1).data, opened(segy_bytes(LINE)).gather(1).data)


def test_coordinates_that_agree_with_the_offsets_are_not_taken_for_floats(opened):
    east = 1_250_000_000 + 20_000 * np.arange(72)
    traces = LINE.having(cdp=1, sx=east - 800 * OFFSET, gx=east + 800 * OFFSET, offset=1.6 * OFFSET)
    source = opened(segy_bytes(traces.having(scalco=-1000)), key="cdp", component="all")
    assert source.warnings == ()


def test_large_integers_are_not_taken_for_floats(opened):
    middle = 1_150_000_000 + 12_500 * CDP
    ends = {"scalco": -1000, "sx": middle - 500 * OFFSET, "gx": middle + 500 * OFFSET}
    source = opened(segy_bytes(LINE.having(cdp=1_120_001_000 + CDP, **ends)))
    assert (source.warnings, source.geometry.x[0]) == ((), 1_150_012.5)


@pytest.mark.parametrize("offsets", [OFFSET // 50, OFFSET * 100, OFFSET // 200], ids=range(3))
def test_offsets_that_give_no_real_velocity_are_doubted(opened, offsets):
    content = segy_bytes(UNPLACED.having(offset=offsets))
    assert "--offset-scale" in warning(opened(content))
    assert opened(content, offsets="header").warnings == ()


def test_an_interval_that_gives_no_real_velocity_is_doubted_despite_coordinates(opened):
    assert "--dt" in warning(opened(segy_bytes(LINE.having(dt=4))))


def test_impossible_offsets_are_left_out_or_refused(opened):
    one = opened(segy_bytes(LINE.having(offset=np.where(np.arange(72) == 3, 2**31 - 1, OFFSET))))
    assert (one.gather(0).fold, "impossible offset" in warning(one)) == (11, True)
    with refused(SeismicFileError, "impossible.*--offset-byte"):
        opened(segy_bytes(LINE.having(offset=6_000_000 + OFFSET))).gather(0)


@pytest.mark.parametrize("orders", ["<>", "><"])
@pytest.mark.parametrize(
    ("code", "rounded"), [(5, True), (5, False), (1, False), (2, True), (3, True)]
)
def test_samples_in_another_byte_order_than_the_headers(opened, orders, code, rounded):
    traces = LINE.having(np.rint(1000 * LINE.samples) if rounded else LINE.samples)
    headers, samples = (records(traces, order, code) for order in orders)
    stored = np.hstack([headers[:, :240], samples[:, 240:]]).tobytes()
    source = opened(segy_bytes(traces, order=orders[0], code=code)[:3600] + stored)
    assert "--byte-order" in warning(source)
    np.testing.assert_allclose(source.gather(0).data, traces.samples[:12], rtol=1e-6)


@pytest.mark.parametrize(("stored", "label"), [(2, 5), (2, 1), (5, 2), (1, 2)])
def test_integers_labelled_as_floats_or_the_reverse_are_doubted(opened, stored, label):
    traces = LINE.having(1000 * LINE.samples)
    source = opened(segy_bytes(traces, code=stored, binary={3225: label}))
    assert "--sample-format" in warning(source)


@pytest.mark.parametrize(
    ("x", "y"),
    [
        (788_937 + 110 * (CDP % 3), 938_845 + 110 * (CDP // 3)),
        (50_000 + 10 * CDP, 20_000 + 7 * CDP),
        (500_000 + CDP, 6_000_000 + 2 * CDP),
    ],
    ids=["volume", "line", "close"],
)
def test_coordinates_where_inlines_belong_leave_the_cdps(opened, x, y):
    source = opened(segy_bytes(LINE.having(inline=x, crossline=y)))
    assert (source.geometry.locations, source.warnings) == ((1, 2, 3, 4, 5, 6), ())


def test_large_or_sparse_line_numbers_stay_lines(opened):
    for first, step in ((200_000, 1), (20_000, 20)):
        lines = {"inline": first + step * (CDP // 3), "crossline": first + step * (CDP % 3)}
        assert opened(segy_bytes(LINE.having(**lines))).geometry.is_3d


def test_junk_in_the_free_bytes_of_revision_0_gives_no_midpoints(opened):
    for junk in (1000 * OFFSET, 2_000_000_000):
        source = opened(segy_bytes(UNPLACED.having(cdpx=junk)))
        assert (np.isnan(source.geometry.x).all(), source.warnings) == (True, ())
