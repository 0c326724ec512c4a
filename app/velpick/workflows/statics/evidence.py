"""Residual statics as they were found, with the evidence on which to accept or refuse them."""

from dataclasses import dataclass

import numpy as np

from velpick.compute.statics.windows import Windows, spans_of
from velpick.core.arrays import BoolArray
from velpick.core.field import VelocityField
from velpick.core.messages import Message
from velpick.core.statics import Statics
from velpick.core.time_axis import TimeAxis
from velpick.core.units import METRIC, TIME
from velpick.workflows.statics.passes import Measured
from velpick.workflows.statics.plan import StaticsSettings

# Statics help if the coherence rises by this share, and by so many standard errors.
_LEAST_GAIN, _LEAST_ERRORS = 0.02, 2.5
# A gain is given as a ratio only from this coherence on.
_LEAST_COHERENCE = 0.01
_MOST_AT_LIMIT = 0.05


@dataclass(frozen=True, eq=False)
class FoundStatics:
    """The `statics`, which include any that were in use, and the `picks` that go with them.

    `at_limit` is the share of the stations that moved as far as they were allowed to.
    """

    statics: Statics
    picks: VelocityField
    has_new_picks: bool
    axis: TimeAxis
    windows: Windows
    before: Measured
    after: Measured
    at_limit: float
    notes: tuple[str, ...] = ()

    @property
    def checked(self) -> tuple[float, float]:
        """The coherence before and after, on the times that were not fitted."""
        times = self.windows.checked
        return self.before.coherence.over(times), self.after.coherence.over(times)

    @property
    def telling_times(self) -> tuple[float, float]:
        """The first and the last time (s) to show: from the top to well below the fitted ones."""
        last = spans_of(self.windows.fitted, self.axis)[-1][1]
        return self.axis.t_first, min(self.axis.t_last, 1.5 * last)

    @property
    def helps(self) -> bool:
        """Whether the times that were not fitted gain more than chance explains."""
        before, after = self.checked
        error = self.after.coherence.error_of_change(self.before.coherence, self.windows.checked)
        return after - before > max(_LEAST_GAIN * abs(before), _LEAST_ERRORS * error)

    @property
    def summary(self) -> str:
        """The size of the statics, and their gain on the times that were not fitted."""
        before, after = self.checked
        largest = float(np.abs(np.concatenate(self.statics.tables)[:, 2]).max())
        gain = f", a gain of {after / before:.2f}" if before >= _LEAST_COHERENCE else ""
        return (
            f"Statics of {METRIC.format(self.statics.rms, TIME, '.1f')} rms and up to "
            f"{METRIC.format(largest, TIME, '.1f')}, fitted to "
            f"{self._times(self.windows.fitted)}.\n"
            f"On times that were not fitted, {self._times(self.windows.checked)}, the coherence "
            f"goes from {before:.3f} to {after:.3f}{gain}."
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        """The advice against statics that do not help, and what else limits them."""
        texts = []
        if not self.helps:
            before, after = self.checked
            effect = "lower" if after < (1 - _LEAST_GAIN) * before else "do not clearly raise"
            texts.append(
                f"These statics do not help: they {effect} the coherence on the times that were "
                "not fitted. Leave them out, or fit clear reflections below the first arrivals, "
                + Message("with {tmin} and {tmax}.", StaticsSettings)
            )
        if self.at_limit > _MOST_AT_LIMIT:
            texts.append(
                f"{self.at_limit:.0%} of the stations moved as far as they may. "
                + Message("Raise {max_shift}, or apply elevation statics first.", StaticsSettings)
            )
        return (*texts, *self.notes)

    def _times(self, mask: BoolArray) -> str:
        spans = spans_of(mask, self.axis)
        return " and ".join(METRIC.format_range(*span, TIME, ".0f") for span in spans)
