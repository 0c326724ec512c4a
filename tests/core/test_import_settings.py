import numpy as np
import pytest

from tests.flags import refused
from velpick.core.errors import SettingError
from velpick.core.import_settings import ImportSettings

NONSENSE = {
    "dt": [0, -0.002, 2, float("nan"), "2", True],
    "delay": [float("inf"), 5000, []],
    "units": ["km", 1, ["m"]],
    "byte_order": ["middle"],
    "sample_format": ["float", 4, 5.5],
    "key": ["", "offset", "0", "240", "1,2,3", "²", "9" * 5000, 2.5],
    "offsets": ["100,25", (100,), (100, 0), (1e300, 1), (float("nan"), 1), ("a", "b"), 5],
    "offset_byte": [0, 241, 37.0],
    "offset_scale": [0, 1e300, "x"],
}


@pytest.mark.parametrize("name", NONSENSE)
def test_nonsense_is_refused_with_its_setting_and_flag(name):
    for value in NONSENSE[name]:
        with refused(SettingError, "--" + name.replace("_", "-")) as caught:
            ImportSettings(**{name: value})
        assert caught.value.setting == name


def test_other_spellings_become_one_hashable_value():
    plain = ImportSettings(dt=0.5, sample_format="ieee", key="189,193", offsets=(100.0, -25.0))
    for offsets in ([100, -25], np.array([100, -25])):
        other = ImportSettings(dt=np.float32(0.5), sample_format=5, key=(189, 193), offsets=offsets)
        assert {other} == {plain}
    assert (plain.key_bytes, ImportSettings(key="CDP").key_bytes) == ((189, 193), ())
