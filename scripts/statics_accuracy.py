"""Measure residual and elevation statics on synthetic land surveys.

python scripts/statics_accuracy.py [SEED ...]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from land_cases import GROUND, TOP_VELOCITY, LandSurvey, coherence, corrected

import velpick
from velpick.core.conditioning import Conditioning
from velpick.core.field import VelocityField
from velpick.workflows.picking.autopick import pick_locations
from velpick.workflows.picking.recipe import PickRecipe
from velpick.workflows.statics.loop import find_statics
from velpick.workflows.statics.plan import StaticsRecipe, plan_statics

_SCORED = (0.3, 2.4)
_HILLS = 20.0


def share_of_ideal(model: LandSurvey, path: Path) -> float:
    """The coherence that statics and velocities reach from nothing, over that of the true ones."""
    with velpick.open(model.write(path)) as survey:
        found = find_statics(survey, plan_statics(survey, StaticsRecipe()))
        gathers = corrected(survey, Conditioning(statics=found.statics), found.picks)
        return coherence(gathers, *_SCORED) / coherence(model.ideal_gathers(survey), *_SCORED)


def velocity_errors(model: LandSurvey, path: Path) -> list[str]:
    """The median and the worst error of picks (%), without elevation statics and with them."""
    conditioning, texts = Conditioning(datum=GROUND, replacement_velocity=TOP_VELOCITY), []
    with velpick.open(model.write(path)) as survey:
        datum = conditioning.time_datum()
        assert datum is not None
        truth = model.truth(survey.shifts.floating_datum(datum))
        for each in (Conditioning(), conditioning):
            picked = pick_locations(survey, survey.locations[::6], PickRecipe(conditioning=each))
            field = VelocityField(picked.functions)
            ratios = [field[at](truth[at].times) / truth[at].velocities for at in field]
            errors = 100 * np.abs(np.array(ratios) - 1)
            texts.append(f"{np.median(errors):.1f} / {errors.max():.1f}" if field else "no picks")
    return texts


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "land.sgy"
        for seed in map(int, sys.argv[1:] or (31, 32, 33)):
            line, area = LandSurvey(seed), LandSurvey(seed, 24, inlines=16)
            shares = (f"{share_of_ideal(each, path):.3f}" for each in (line, area))
            print(f"seed {seed}: share of the ideal coherence in 2-D and 3-D:", *shares)
            for rays in ("vertical", "slanted"):
                model = LandSurvey(seed, statics=0, hills=_HILLS, slanted=rays == "slanted")
                without, corrected_for = velocity_errors(model, path)
                print(f"  hills, {rays} rays: {without} without statics, {corrected_for} with")


if __name__ == "__main__":
    main()
