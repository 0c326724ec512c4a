import json

import pytest

from velpick.core.errors import SettingError
from velpick.core.picks import VelocityFunction
from velpick.document.base.preference_file import load_preferences, save_preferences
from velpick.document.base.preferences import Preferences
from velpick.document.pick.pick_rows import pick_rows, picks_from_text, rows_as_text


def test_preferences_that_make_no_sense_fall_back_one_by_one(home):
    save_preferences(Preferences(theme="light", gain=6.0, recent=("a.sgy",)))
    [path] = home.rglob("preferences.json")
    odd = {"gain": 1e9, "snap": "yes", "panel_style": [], "layout": [1], "new": 1}
    path.write_text(json.dumps(json.loads(path.read_text()) | odd))
    assert load_preferences() == Preferences(theme="light", recent=("a.sgy",))
    path.write_bytes(b"\xff{")
    assert load_preferences() == Preferences()


@pytest.mark.parametrize(
    "text",
    [
        "500\t1510.5\n900\t1650\n",
        "Time (ms);Velocity\r\n500;1510,5\r\n;\r\n900;1650\r\n",
        "500,1510.5,0\n900,1650,0",
        "  500   1510,5\n900, 1650",
        "500\t1,510.5\n900\t1,650.0",
        "500\t1.510,5\n900\t1.650",
    ],
)
def test_pasted_text_in_its_usual_shapes(text):
    assert [(p.time, p.velocity) for p in picks_from_text(text, "m")] == [
        (0.5, 1510.5),
        (0.9, 1650),
    ]


def test_pasted_thousands_are_not_taken_for_decimals():
    picks = picks_from_text("500\t1,645\n1,320\t2,100", "m")
    assert [(pick.time, pick.velocity) for pick in picks] == [(0.5, 1645), (1.32, 2100)]
    assert picks_from_text("1.325\t1645", "m")[0].time == pytest.approx(0.001325)


@pytest.mark.parametrize(
    "text", ["", "500", "500\t1.6", "500\t1500\n500\t1600", "500\tnan", "-5\t1500"]
)
def test_pasted_nonsense_is_refused(text):
    with pytest.raises(SettingError):
        picks_from_text(text, "m")


def test_copied_rows_paste_back_in_feet():
    function = VelocityFunction([0.5, 1.0], [5000 * 0.3048, 3000 * 0.3048])
    text = rows_as_text(pick_rows(function, "ft", None))
    assert text == "500\t5000\t5000.0\t1250.0\n1000\t3000\t\t\n"
    assert VelocityFunction.from_picks(picks_from_text(text, "ft")) == function
