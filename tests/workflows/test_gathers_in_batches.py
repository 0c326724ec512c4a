import numpy as np
import pytest

from velpick.core.conditioning import Conditioning
from velpick.core.source import DataFile
from velpick.core.time_axis import TimeAxis
from velpick.io.seismic import source
from velpick.io.seismic.writer import SeismicWriter
from velpick.workflows.survey import open_survey

FIELDS = ("data", "offsets", "live_start", "live_end", "trace_numbers", "alive", "location")


@pytest.mark.parametrize(
    "conditioning",
    [
        Conditioning(),
        Conditioning(agc=0.05, kills=frozenset({7})),
        Conditioning(supergather=(3, 1)),
    ],
)
def test_gathers_read_together_are_those_read_one_by_one(tmp_path, monkeypatch, conditioning):
    random, path = np.random.default_rng(0), tmp_path / "line.sgy"
    cdps = random.integers(1, 12, 70)
    samples = random.normal(size=(70, 40)).astype(np.float32)
    # Junk is judged within each gather, so one that is loud throughout is kept.
    samples[cdps == 4] *= 1e20
    samples[np.flatnonzero(cdps == 5)[0]] *= 1e20
    samples[np.flatnonzero(cdps == 6)[0]] = 0
    with SeismicWriter(path, TimeAxis(40, 0.004), "m", []) as out:
        out.write(samples, {"cdp": cdps, "offset": 25 * np.arange(70)})
    monkeypatch.setattr(source, "_BATCH_TRACES", 45)
    with open_survey(DataFile(str(path))) as one, open_survey(DataFile(str(path))) as many:
        locations = one.locations[::-1]
        together = list(many.each_conditioned(locations, conditioning))
        for location, gather in zip(locations, together, strict=True):
            alone = one.conditioned(location, conditioning)
            for name in FIELDS:
                np.testing.assert_array_equal(getattr(gather, name), getattr(alone, name))
        assert many.warnings == one.warnings
        assert sum("impossibly large" in text for text in many.warnings) == 1
