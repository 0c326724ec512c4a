import struct

import numpy as np
import pytest

from tests.seismic_files import TIME, VELOCITY, line, records, write_segy, write_su
from velpick.core.conditioning import Conditioning
from velpick.core.field import VelocityField
from velpick.core.picks import VelocityFunction
from velpick.core.source import DataFile
from velpick.workflows.export.line_files import write_nmo, write_stack
from velpick.workflows.runner.line_jobs import StackRecipe
from velpick.workflows.survey import open_survey

LINE = line()
CDP = LINE.words["cdp"]
PICKS = VelocityField({1: VelocityFunction([TIME], [VELOCITY])})


def output(write, path, **conditioning):
    """The bytes that `write` makes of the file at `path`."""
    with open_survey(DataFile(str(path))) as survey:
        write(survey, StackRecipe(PICKS, Conditioning(**conditioning)), path.with_name("out.sgy"))
    return path.with_name("out.sgy").read_bytes()


def word(content, byte, code="h"):
    return struct.unpack_from(">" + code, content, byte - 1)[0]


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    ("revision", "words"),
    [
        (0, {"time_scalar": 98 + CDP, "delay": 100, "tstat": 7}),
        (0, {"time_scalar": 10, "delay": 100}),
        (1, {"time_scalar": -10, "delay": 1000, "sstat": 15}),
    ],
)
def test_nmo_keeps_every_header_word(tmp_path, order, revision, words):
    traces = LINE.having(spare=70_000, **words)
    path = write_segy(tmp_path / "in.sgy", traces, order=order, binary={3501: revision})
    written = np.frombuffer(output(write_nmo, path), np.uint8, offset=3600).reshape(len(LINE), -1)
    np.testing.assert_array_equal(written[:, :240], records(traces)[:, :240])
    with open_survey(DataFile(str(tmp_path / "out.sgy"))) as corrected:
        assert corrected.axis.t_first == 0.1


def test_the_binary_header_is_kept_or_filled(tmp_path):
    stated = {3213: 24, 3227: 20, 3229: 2, 3257: 1}
    path = write_segy(tmp_path / "in.sgy", order="<", binary=stated | {3205: 77})
    for write, source, expected in (
        (write_nmo, path, stated),
        (write_nmo, write_su(tmp_path / "in.su"), {3213: 12, 3227: 12, 3229: 2}),
        (write_stack, path, {3213: 1, 3227: 1, 3229: 4, 3257: 1}),
    ):
        content = output(write, source)
        assert {byte: word(content, byte) for byte in expected} == expected
    assert word(content, 3205, "i") == 77


def test_the_datum_and_applied_statics_carry_over(tmp_path):
    traces = LINE.having(gdel=9005, scalel=-10, tstat=-20, sstat=8)
    path = write_segy(tmp_path / "in.sgy", traces, binary={3255: 2})
    first = output(write_stack, path)[3600:]
    assert (word(first, 53, "i"), word(first, 69), word(first, 103)) == (90_050, -100, -20)
    for write in (write_stack, write_nmo):
        assert word(output(write, path, header_statics=True)[3600:], 103) == -12


@pytest.mark.parametrize(("code", "north"), [(2, 216_000), (3, 60), (4, 600_030)])
def test_longitudes_and_latitudes_stay_in_their_unit(tmp_path, code, north):
    ends = {"sx": 1000, "gx": 1002, "sy": 100 * north, "gy": 100 * north}
    path = write_segy(tmp_path / "in.sgy", LINE.having(counit=code, scalco=-100, **ends))
    first = output(write_stack, path)[3600:]
    assert word(first, 89) == code
    found = [word(first, byte, "i") / -word(first, 71) for byte in (73, 77, 181, 185)]
    assert found == pytest.approx([10.01, north] * 2)
