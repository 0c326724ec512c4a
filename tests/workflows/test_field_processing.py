"""Conditioning, NMO and the stack on field data, against Seismic Unix and published picks."""

import numpy as np
import pytest

import velpick
from tests.reference.wavelet_gathers import relative_rms
from velpick.core.conditioning import Conditioning
from velpick.core.import_settings import ImportSettings
from velpick.core.source import DataFile
from velpick.workflows.survey import open_survey

FOOT = 0.3048


def field_survey(test_data, name, units="m"):
    return open_survey(DataFile(str(test_data / "field" / name), ImportSettings(units=units)))


def test_nmo_and_stack_match_seismic_unix(test_data):
    expected = np.load(test_data / "expected/seismic_unix_cdp601to610.npz")
    field = velpick.read_picks(test_data / "picks/su_cdp601_line_NmoStack.par", units="m")
    with field_survey(test_data, "cdp601to610.su") as survey:
        corrected = {at: velpick.nmo(survey.gather(at), field.at(at)) for at in survey.locations}
        # Above this the two programs mute differently.
        rows = survey.axis.rows(2.4, 5.6)
    section = np.array([velpick.stack(gather) for gather in corrected.values()])
    assert relative_rms(corrected[605].data[:, rows], expected["sunmo_605"][:, rows]) < 0.03
    assert relative_rms(section[:, rows], expected["sustack"][:, rows]) < 0.02


def test_removing_nmo_restores_the_sea_floor_multiple(test_data):
    field = velpick.read_picks(test_data / "picks/su_misscanyon_stkvel.par", units="ft")
    with field_survey(test_data, "gom_cdp_nmo.su", "ft") as survey:
        gather = survey.conditioned(1010, Conditioning(nmo_removal=field))
    panel = velpick.scan(gather, FOOT * np.arange(4000, 9000, 10))
    row = panel.values[gather.axis.nearest(3.88)]
    assert panel.velocities[row.argmax()] / FOOT == pytest.approx(4900, rel=0.01)
    assert row.max() > 0.8


def test_band_pass_and_agc_bring_out_a_shear_wave_reflection(test_data):
    with field_survey(test_data, "loma_blanca_sh_cmp.su") as survey:
        gather = survey.conditioned(25, Conditioning(low_cut=20.0, high_cut=120.0, agc=0.1))
    panel = velpick.scan(gather, np.arange(80, 601, 2))
    row = panel.values[gather.axis.nearest(0.162)]
    assert panel.velocities[row.argmax()] == pytest.approx(265, rel=0.05)
    assert row.max() >= 0.25
