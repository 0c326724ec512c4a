import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from velpick.compute.nmo.flatness import flatness
from velpick.core.gather import Gather


def coherence(data):
    return flatness(Gather(data, 50.0 * np.arange(len(data)), 0.004), 5)


@pytest.mark.parametrize("fold", [3, 4, 8, 60])
def test_noise_seldom_looks_coherent_at_any_fold_and_a_flat_event_always_does(fold):
    noise = gaussian_filter1d(np.random.default_rng(1).normal(size=(fold, 4000)), 1.5, order=1)
    assert (coherence(noise) > 0.1).mean() < 0.03
    assert coherence(noise[[0] * fold]) == pytest.approx(1)
