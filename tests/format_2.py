"""What the files `fixtures/format-2*` hold. Release 0.2.0 wrote them, and they stay as they are.

When the classes change, spell these same values in the new ones. A new feature gets a new fixture.
"""

from dataclasses import replace

import numpy as np

from tests.format_1 import function
from tests.seismic_files import as_floats, line, write_segy
from velpick.core.analysis import Analysis, MeasureChoice, VelocityRange
from velpick.core.conditioning import Conditioning
from velpick.core.field import VelocityField
from velpick.core.import_settings import ImportSettings
from velpick.core.mute import Mute, MuteField
from velpick.core.project.completion import Completion
from velpick.core.project.horizon import Horizon
from velpick.core.project.project import PickSet, Project
from velpick.core.project.review import Review
from velpick.core.project.well import Well
from velpick.core.source import DataFile
from velpick.core.statics import Statics
from velpick.document.drafts.export import ExportChoice
from velpick.document.line.settings import LineSettings

SHOTS, CHANNELS = 3, 12

PICKS = VelocityField(
    {
        6: function(
            (0.2, 1600, "manual", "radon", None, None, 0.05),
            (0.4125, 1923.5, "automatic", "semblance", 0.83, 12.5, 0.125, 0.02),
            (0.7, 2300, "automatic", "surface", 0.25, 40),
        ),
        11: function((0.22, 1650, "imported"), (0.45, 1975.25, "manual", "differential")),
    }
)
FENCE = VelocityField({8: function((0.1, 1500), (0.6, 2100))})
STATICS = Statics(
    sources=((1000, 500, -0.004), (1050, 500, 0.00125), (1100, 500, 0.008)),
    receivers=tuple((1050 + 25 * n, 500, (n % 5 - 2) / 1000) for n in range(16)),
)
STATICS_BY_NUMBER = Statics(((101, 0, -0.0032),), ((1004, 0, 0.00175),), (17, 233))
HORIZONS = (
    Horizon("Sea floor", (2, 9, 15), (0.19, 0.2125, 0.24), sea_floor=True, followed=True),
    Horizon('Top "Å", chalk', (4, 12), (0.4, 0.46)),
)
TOP_MUTES = MuteField(((7, Mute((0, 325), (0.02, 0.15))),))
INNER_MUTES = MuteField(((9, Mute((0, 100), (0.6, 0.75))),))

VIEW = {
    "line": LineSettings(
        kind="difference",
        show="field",
        against="Rough",
        limits=(-5.0, 5.0),
        contours=True,
        in_depth=True,
        spectra=True,
        functions=True,
        refit=True,
        horizon="Sea floor",
        along=True,
    ),
    "export": ExportChoice(
        "xlsx", columns=("origin",), pick_set="Rough", picks_only=True, grid=0.1
    ),
}


def write_shots(folder):
    """A file of two components for each shot, with offsets in floats, and no CDP numbers.

    Their bytes must stay as they are, for the fingerprint's sake.
    """
    paths = [folder / f"shot{shot + 1}.sgy" for shot in range(SHOTS)]
    folder.mkdir()
    for shot, path in enumerate(paths):
        offsets = np.tile(50 + 25 * np.arange(CHANNELS), 2)
        samples = (np.arange(2 * CHANNELS)[:, None] * 7 + np.arange(200) * 13 + shot) % 101 - 50
        source = 1000 + 50 * shot
        words = {"sx": source, "gx": source + offsets, "sy": 500, "gy": 500, "scalco": 1}
        words |= {"cdp": 0, "cdpx": 0, "cdpy": 0, "shot": shot + 1, "offset": as_floats(offsets)}
        words |= {"trid": np.repeat([12, 14], CHANNELS), "selev": 110 + shot, "gelev": offsets // 5}
        write_segy(path, line((2 * CHANNELS,)).having(samples, **words), code=3)
    return paths


def on_shots(first):
    settings = ImportSettings(
        key="midpoint", component="inline", header_floats="ieee", bin_size=12.5
    )
    review = Review(signed=((6, 2139709760),), failed=frozenset({3, 14}))
    return Project(
        data=DataFile(str(first), settings, ("shot2.sgy", "shot3.sgy")),
        pick_sets=(PickSet("Picks", PICKS, review), PickSet("Rough", FENCE)),
        guide="Rough",
        conditioning=Conditioning(
            datum=120.0,
            replacement_velocity=1800.0,
            statics=STATICS,
            fence=FENCE,
            demultiple=91.5,
            top_mutes=TOP_MUTES,
            inner_mutes=INNER_MUTES,
        ),
        analysis=Analysis(VelocityRange(1300.0, 2800.0, 61), measure=MeasureChoice("radon")),
        completion=Completion(True, surface_velocity=1480.0, gradient=250.0, gradient_end=0.796),
        horizons=HORIZONS,
        wells=(Well("Łódź 1", 10, (0.2, 0.44, 0.68), (1610.0, 2205.5, 2800.0)),),
    )


def unsaved(first):
    """The project on those shots, after three more edits."""
    project = on_shots(first)
    picks = PICKS.updated({14: function((0.25, 1700, "manual", None, None, None, -0.02))})
    return replace(
        project.with_picks(picks),
        conditioning=replace(project.conditioning, statics=STATICS_BY_NUMBER, use_statics=False),
        analysis=replace(project.analysis, measure=MeasureChoice("differential", (("gap", 3),))),
    )
