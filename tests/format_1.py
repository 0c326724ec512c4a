"""What the files in `fixtures` hold. Release 0.1.0 wrote them, and they are never written again.

When the classes change, spell these same values in the new ones. A new feature gets a new fixture.
"""

from dataclasses import replace

import numpy as np

from tests.seismic_files import line, write_segy
from velpick.core.analysis import Analysis, MeasureChoice, ScanOptions, VelocityRange
from velpick.core.conditioning import Conditioning, DipFilter
from velpick.core.field import VelocityField
from velpick.core.import_settings import ImportSettings
from velpick.core.mute import Mute, MuteField
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.plan import Plan, Stride
from velpick.core.project.crs import CrsSearch, CrsSettings, CrsSmoothing
from velpick.core.project.project import PickSet, Project
from velpick.core.source import DataFile, SyntheticData
from velpick.document.compare.arrangement import Arrangement, PanelSpec
from velpick.document.drafts.export import ExportChoice
from velpick.document.line.settings import LineSettings, StackSettings
from velpick.document.scans.settings import StripSettings
from velpick.workflows.tables.match_to_survey import TimeShift

FOOT = 0.3048


def function(*picks):
    return VelocityFunction.from_picks(Pick(*pick) for pick in picks)


RECIPE = """title = "Three layers"
recording = { dt = 0.004, samples = 301 }
spread = { near = 50, far = 1200, step = 50 }
layout = { cmps = 21, first = 100, spacing = 25 }
noise = { rms = 0.1 }
layers = [
    { time = 0.3, velocity = 1600 },
    { time = 0.6, velocity = 2200, amplitude = -0.8, dip = 0.02 },
    { time = 0.9, velocity = 2800 },
]
"""
_BY_HAND = {
    104: function((0.3, 1600, "manual", "semblance"), (0.6012, 1923.5, "manual")),
    116: function((0.0, 1590, "imported"), (0.904, 2251.125, "automatic", "ab", 0.83, 12.5)),
}
ON_A_MODEL = Project(
    data=SyntheticData("three layers", RECIPE),
    pick_sets=(
        PickSet("Empty"),
        PickSet('Première "passe"', VelocityField(_BY_HAND)),
        PickSet("Contractor", VelocityField({0: function((0.5, 6000 * FOOT, "imported"))}, "ft")),
    ),
    active='Première "passe"',
    guide="Contractor",
    conditioning=Conditioning(
        kills=frozenset({0, 245}),
        offset_range=(100.0, 1100.0),
        time_range=(0.04, 1.16),
        header_statics=True,
        shift_byte=103,
        nmo_removal=VelocityField({110: function((0.2, 9000), (1.0, 9500))}),
        time_gain=1.5,
        low_cut=6.0,
        high_cut=70.0,
        dip_filters=(
            DipFilter(0.0009, 0.0014, "reject", 6, True, (50.0, 0.1)),
            DipFilter(-0.0008, 0.0008, "pass", 2, False),
        ),
        use_dips=False,
        agc=0.3,
        balance=True,
        top_mutes=MuteField(
            ((102, Mute((0, 1200), (0.05, 0.6))), (118, Mute((50, 600, 1200), (0.1, 0.3, 0.7))))
        ),
        inner_mutes=MuteField(((110, Mute((0, 300), (0.8, 1.2))),)),
        supergather=(3, 1),
        offset_bin=100.0,
    ),
    analysis=Analysis(
        velocities=VelocityRange(1300.0, 3200.0, 96, "moveout"),
        options=ScanOptions(half_window=4, window_shape="parallel", stretch=1.8, min_fold=3),
        measure=MeasureChoice("selective_normalised", (("percent", 40.0),)),
        period=0.04,
        corridor=0.3,
        interval_limits=(1400.0, 5000.0),
    ),
    plan=Plan(along=Stride(102, 118, 4)),
    crs=CrsSettings(
        CrsSearch(
            v0=1600.0,
            cmp_spacing=25.0,
            vmin=1400.0,
            vmax=3000.0,
            period=0.042,
            half_window=3,
            midpoint_aperture=125.0,
            offset_aperture=500.0,
            offset_growth=700.0,
            max_angle=40.0,
            curvature_range=1.2,
            optimise=True,
        ),
        CrsSmoothing(
            half_width=60.0, half_time=0.012, threshold=0.1, angle_tolerance=4.0, fraction=0.25
        ),
        cmps=(103, 117),
        times=(0.2, 1.0),
    ),
)

PLAIN_VIEW = {
    "location": 116,
    "times": [0.1, 1.1],
    "workspace": "Compare",
    "CRS": {"attribute": "rnip", "layout": "attributes", "masked": False},
}
_TRIMMED = MeasureChoice("trimmed", (("trim", 0.1),))
SETTINGS_IN_VIEW = {
    "compare": Arrangement(
        (
            PanelSpec(MeasureChoice("selective", (("percent", 10.0),)), "raw"),
            PanelSpec(MeasureChoice("cc"), "alternate"),
        ),
        own="best",
        shared_levels=True,
        truth=False,
        gather=True,
    ),
    "scans": StripSettings(True, True, 9, (1500.0, 2500.0), "moveout", (90.0, 110.0), 5, "median"),
    "line": LineSettings(
        True,
        "interval",
        0.5,
        False,
        StackSettings("Contractor", _TRIMMED),
        StackSettings(),
        "crossline",
        0.6,
    ),
    "export": ExportChoice("su", "ft", True, TimeShift(0.02, 103, -1.0), ("depth",), "Contractor"),
}

PICKS_3D = VelocityField(
    {
        (0, 20): function(
            (0.1, 5000 * FOOT, "manual", "semblance"),
            (0.3125, 6250.5 * FOOT, "automatic", "ab", 0.75, 40 * FOOT),
        ),
        (1, 22): function((0.2, 5500 * FOOT, "imported")),
    },
    "ft",
)


def write_survey(path):
    """Two inlines of three gathers. Its bytes must stay as they are, for the fingerprint's sake."""
    traces = line((8,) * 6)
    cdp = traces.words["cdp"] - 1
    samples = (np.arange(48)[:, None] * 7 + np.arange(200) * 13) % 101 - 50
    words = {"inline": cdp // 3, "crossline": 20 + cdp % 3, "spare": 10 * traces.words["offset"]}
    traces = traces.having(samples, offset=0, **words)
    return write_segy(path, traces, order="<", code=3)


def on_a_file(path):
    settings = ImportSettings(
        dt=0.002,
        delay=0.02,
        units="ft",
        byte_order="little",
        sample_format="int16",
        key="189,193",
        offsets="header",
        offset_byte=233,
        offset_scale=0.1,
    )
    return Project(
        data=DataFile(str(path), settings),
        pick_sets=(PickSet("Picks", PICKS_3D),),
        conditioning=Conditioning(
            top_mutes=MuteField((((1, 21), Mute((0, 100), (0.02, 0.1))),)), supergather=(3, 2)
        ),
        analysis=Analysis(VelocityRange(4000 * FOOT, 9000 * FOOT, 51), ScanOptions(stretch=None)),
        plan=Plan(along=Stride(step=2), across=Stride(0, 1, 1)),
        crs=CrsSettings(CrsSearch(inline=0)),
    )


def unsaved(path):
    """The project on that file, after two more edits."""
    project = on_a_file(path)
    settings = replace(project.data.settings, offsets=(100 * FOOT, -50 * FOOT), offset_byte=None)
    picks = PICKS_3D.updated({(1, 20): function((0.25, 1700))})
    return replace(project.with_picks(picks), data=DataFile(str(path), settings))
