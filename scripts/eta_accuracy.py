"""Accuracy of picking eta over ray-traced layers: `python scripts/eta_accuracy.py [FIRST STOP]`.

Each figure is a median over the reflections below the sea floor, in the seeds from FIRST to STOP.
"""

import sys
import warnings

import numpy as np
from eta_cases import layered_gather, pick_errors

import velpick


def main(first: int = 100, stop: int = 130) -> None:
    warnings.simplefilter("ignore", velpick.VelpickWarning)
    print("eta_max  snr  picker     v error %  eta error  semblance  within 2 sigma: v, eta")
    for eta_max, snr in ((0.2, 1.0), (0.0, 1.0), (0.2, 0.3)):
        models = [layered_gather(seed, eta_max, snr) for seed in range(first, stop)]
        for eta in (False, True):
            picked = [(*each, velpick.autopick(each[0], eta=eta)) for each in models]
            errors = np.concatenate([pick_errors(*each) for each in picked if each[2]])
            velocity, bend, semblance = np.median(errors, axis=0)
            covered = np.concatenate([_covered(truth, found) for _, truth, found in picked])
            case = f"{eta_max:7} {snr:4}  {'with eta' if eta else 'hyperbola':9}"
            medians = f"{100 * velocity:9.2f}  {bend:9.3f}  {semblance:9.2f}"
            print(f"{case}  {medians}  {covered.mean(axis=0).round(2)}")


def _covered(truth: velpick.VelocityFunction, found: velpick.VelocityFunction) -> np.ndarray:
    """For each pick, whether its velocity and its eta lie within two standard errors."""
    velocity = np.abs(found.velocities - truth(found.times)) < 2 * found.sigma
    eta = np.abs(found.eta - truth.eta_at(found.times)) < 2 * found.eta_sigma
    return np.column_stack([velocity, eta])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
