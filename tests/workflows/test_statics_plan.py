"""The band and the times in which residual statics are looked for."""

import numpy as np
import pytest
from land_cases import LandSurvey

import velpick
from velpick.compute.statics.windows import first_covered_time
from velpick.core.conditioning import Conditioning
from velpick.core.time_axis import TimeAxis
from velpick.workflows.picking.recipe import PickRecipe
from velpick.workflows.statics.plan import StaticsRecipe, plan_statics


def test_killed_gathers_do_not_set_the_period(tmp_path):
    # The high cut takes the period far from the ten samples that a dead gather is given.
    path = LandSurvey(21, cmps=24).write(tmp_path / "land.sgy")
    with velpick.open(path) as survey:

        def period(kills):
            picking = PickRecipe(conditioning=Conditioning(high_cut=15, kills=frozenset(kills)))
            return plan_statics(survey, StaticsRecipe(picking=picking), 0.09).limits.period

        assert period(range(30, 720)) == pytest.approx(period(()), rel=0.1)


@pytest.mark.parametrize("delay", [0.0, 3.0])
def test_fitting_starts_where_half_the_fold_is_live_but_within_the_upper_half(delay):
    axis = TimeAxis(201, 0.01, delay)
    span = axis.t_first, axis.t_last
    early, late = (np.where(np.arange(201) < row, 1.0, 30.0) for row in (40, 160))
    assert first_covered_time(early, axis, span) == pytest.approx(delay + 0.4)
    assert first_covered_time(late, axis, span) == pytest.approx(delay + 1.0)
