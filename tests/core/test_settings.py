import json
import pickle
import re
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np
import pytest

import velpick
from velpick.cli.setting_flags import with_flag_names
from velpick.compute.conditioning.chain import STEPS, before, for_output, without
from velpick.core.conditioning import Conditioning
from velpick.core.errors import SettingError, VelpickError
from velpick.core.import_settings import ImportSettings
from velpick.core.messages import Message, kind_of, template_of
from velpick.core.moveout import Trajectory, equal_moveout_velocities, traveltimes
from velpick.core.picks import Pick
from velpick.core.settings import check_limits, setting
from velpick.core.units import FRACTION, SLOPE, TIME, VELOCITY, DisplayUnits, Quantity
from velpick.gui.widgets.formatting import with_labels

FEET = DisplayUnits("ft")
ADVICE = "{dt}--dt.su is odd. " + Message("Give {dt:MS} or {key:shot}.", ImportSettings, kind="odd")


@pytest.mark.parametrize(
    ("value", "quantity", "text"),
    [
        (0.25, TIME, "250 ms"),
        (1524, VELOCITY, "5000 ft/s"),
        (0.001, SLOPE, "0.3048 ms/ft"),
        (0.05, FRACTION, "5 %"),
    ],
)
def test_quantities_are_shown_in_the_users_units(value, quantity, text):
    assert FEET.format(value, quantity) == text


@pytest.mark.parametrize("quantity", Quantity)
def test_conversions_undo_each_other(quantity):
    values = np.array([0.004, 3.0, 1500.0])
    np.testing.assert_allclose(FEET.to_si(FEET.from_si(values, quantity), quantity), values, 1e-15)


@pytest.mark.parametrize(
    "carried",
    [
        lambda text: text,
        lambda text: str(pickle.loads(pickle.dumps(VelpickError(text)))),
        lambda text: Message(json.loads(json.dumps(template_of(text))), ImportSettings),
    ],
    ids=["as made", "from a worker", "from the index"],
)
def test_each_front_end_names_the_settings_and_leaves_the_users_text(carried):
    text = carried(ADVICE)
    assert text == "{dt}--dt.su is odd. Give `dt` or key='shot'."
    assert with_flag_names(text) == "{dt}--dt.su is odd. Give --dt MS or --key shot."
    assert with_labels(text) == "{dt}--dt.su is odd. Give “Sample interval” or “Gathers by: shot”."


def test_a_warning_keeps_its_kind_when_text_is_added():
    assert (kind_of(ADVICE + " More."), kind_of("plain")) == ("odd", None)


def test_only_the_commands_spell_out_flags():
    package = Path(velpick.__file__).parent
    layers = ("core", "compute", "io", "workflows", "document")
    sources = [path for layer in layers for path in (package / layer).rglob("*.py")]
    assert len(sources) > 100
    assert [path.name for path in sources if re.search("--[a-z]", path.read_text("utf-8"))] == []


def test_declared_limits_are_checked():
    @dataclass
    class Settings:
        gap: float | None = setting(None, "Gap", TIME, low=0.001, high=0.1)

    check_limits(Settings())
    with pytest.raises(SettingError, match=r"“Gap” must be between .* 1 to 100 ms"):
        check_limits(Settings(0.2))


def test_every_conditioning_field_belongs_to_one_step():
    in_steps = [name for step in STEPS for name in step.fields]
    assert sorted(in_steps) == sorted(each.name for each in fields(Conditioning))


def test_parts_of_the_chain_follow_from_its_order():
    whole = Conditioning(time_gain=2.0, low_cut=8.0, agc=0.5, balance=True, supergather=(3, 1))
    assert before(whole, "bandpass") == Conditioning(time_gain=2.0)
    assert without(whole, "bandpass", "balance", "supergather") == Conditioning(
        time_gain=2.0, agc=0.5
    )
    assert for_output(whole) == Conditioning(time_gain=2.0, low_cut=8.0, balance=True)


def test_the_moveout_law_and_its_inverses():
    at = Trajectory(0.8, 2000.0)
    assert at.arrivals([0.0, -1200.0]).tolist() == pytest.approx([0.8, 1.0])
    assert at.zero_offset_time(1200.0, 1.0) == pytest.approx(0.8)
    assert at.velocity_through(-1200.0, 1.0) == pytest.approx(2000.0)
    assert (at.largest_offset(1.25), at.largest_offset(None)) == (pytest.approx(1200.0), np.inf)
    steps = np.diff(traveltimes(0.8, equal_moveout_velocities(0.8, 1200.0, 1500, 4000, 9), 1200.0))
    np.testing.assert_allclose(steps, steps[0])


def test_an_edited_pick_is_manual_and_keeps_the_rest():
    pick = Pick(1.0, 2000.0, "automatic", "ab", 0.9, 12.0)
    assert pick.edited(velocity=2100.0) == Pick(1.0, 2100.0, "manual", "ab")
