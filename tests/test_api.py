"""The public names, with what scripts really pass them."""

import pickle

import numpy as np
import pytest

import velpick
from tests.seismic_files import line, segy_bytes, write_segy

FUNCTION = velpick.VelocityFunction([0.4, 0.7], [2000, 2200])
FIELD = velpick.VelocityField({2: FUNCTION})


def test_whole_floats_are_locations(tmp_path):
    with velpick.open(write_segy(tmp_path / "a.sgy")) as survey:
        assert survey.gather(np.float64(2)).fold == 12
    [location] = velpick.VelocityField({(np.float32(3), 4.0): FUNCTION}).locations
    assert repr(location) == "(3, 4)"


def test_a_pickled_survey_outlives_the_original_and_keeps_its_settings(tmp_path):
    with velpick.open(write_segy(tmp_path / "a.sgy"), dt=0.002) as survey:
        stored, gather = pickle.dumps(survey), survey.gather(2)
    with pickle.loads(stored) as copy:
        assert copy.gather(2).dt == 0.002
        np.testing.assert_array_equal(copy.gather(2).data, gather.data)


def test_a_pickled_function_stays_immutable():
    assert FUNCTION(0.4) == 2000
    copy = pickle.loads(pickle.dumps(FUNCTION))
    assert copy == FUNCTION
    assert not copy.times.flags.writeable


@pytest.mark.parametrize(
    "call",
    [
        lambda: FUNCTION("late"),
        lambda: FIELD.at(float("nan")),
        lambda: FIELD.at(True),
        lambda: velpick.read_picks(None),
        lambda: velpick.write_picks("picks.csv", FIELD),
    ],
)
def test_wrong_types_are_velpick_errors(call):
    with pytest.raises(velpick.VelpickError):
        call()


def test_a_table_never_takes_the_place_of_a_segy_file(tmp_path):
    path = write_segy(tmp_path / "a.SGY")
    with pytest.raises(velpick.VelpickError, match="velpick field"):
        velpick.write_picks(FIELD, path)
    assert path.read_bytes() == segy_bytes()


@pytest.mark.parametrize("size", [2, 4])
def test_a_late_header_word_is_read_at_the_length_that_it_has(tmp_path, size):
    traces = line()
    offsets, cdps = traces.words["offset"] - 300, traces.words["cdp"] + {2: 0, 4: 100_000}[size]
    path = write_segy(tmp_path / "a.sgy", traces.having(offset=0, cdp=0, sx=0, gx=0))
    stored = np.memmap(path, np.uint8, offset=3600).reshape(len(traces), -1)
    for byte, values in ((201, cdps), (229, offsets)):
        stored[:, byte - 1 : byte - 1 + size].view(f">i{size}")[:, 0] = values
    del stored
    with velpick.open(path, key="201", offset_byte=229) as survey:
        assert survey.locations == sorted(set(cdps))
        np.testing.assert_array_equal(survey.gather(cdps[0]).offsets, offsets[:10])


@pytest.mark.parametrize(
    "step",
    [
        lambda gather: velpick.agc(gather, 0.2),
        lambda gather: velpick.bandpass(gather, 5, 60),
        lambda gather: velpick.dip_filter(gather, 8e-4, 9e-4),
        lambda gather: velpick.nmo(gather, FUNCTION),
    ],
)
def test_a_trace_with_a_nan_comes_out_empty_and_the_input_is_kept(step):
    traces = line(folds=(12,))
    traces.samples[3, 5] = np.nan
    before = traces.samples.copy()
    result = step(velpick.Gather(traces.samples, traces.words["offset"] / 10, 0.004))
    assert result.data.any(axis=1).tolist() == [number != 3 for number in range(12)]
    np.testing.assert_array_equal(traces.samples, before)


def test_coordinates_do_not_stand_in_for_a_named_offset_word(tmp_path):
    with pytest.warns(velpick.VelpickWarning, match="byte 41 is zero"):
        survey = velpick.open(write_segy(tmp_path / "a.sgy"), offset_byte=41)
    with survey, pytest.raises(velpick.VelpickError, match="byte 41 is zero"):
        survey.gather(1)


def test_an_unnumbered_cmp_is_not_split_into_its_shots(tmp_path):
    path = write_segy(tmp_path / "a.sgy", line(folds=(12,)).having(cdp=0, shot=np.arange(1, 13)))
    with pytest.warns(velpick.VelpickWarning, match="one gather"):
        survey = velpick.open(path)
    with survey:
        assert survey.locations == [0]
        assert survey.gather(0).fold == 12
