"""The field that stacks use: the picks, completed and interpolated along horizons."""

from collections.abc import Sequence, ValuesView

import numpy as np

from velpick.core.arrays import FloatArray
from velpick.core.cached import cached_property
from velpick.core.field import VelocityField
from velpick.core.location import Location, as_location
from velpick.core.neighbours import Neighbours
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.project.completion import Completer, Completion
from velpick.core.project.horizon import Horizon

# The thickness (s) of a layer that is pinched out, which keeps times in their order.
_THINNEST = 1e-4


def shaped(
    picks: VelocityField, completion: Completion, horizons: Sequence[Horizon] = ()
) -> VelocityField:
    """The field that the picks give under these rules; `picks` itself if none applies."""
    followed = [each for each in horizons if each.followed and each.is_3d == picks.is_3d]
    if not picks or not (completion.complete or followed):
        return picks
    followed.sort(key=lambda horizon: sum(horizon.times) / len(horizon.times))
    return ShapedField(picks, completion, tuple(followed))


class ShapedField(VelocityField):
    """A field whose functions are completed, and move up and down with the `horizons`.

    Those are in order from the top. Each function is completed when it is first asked for, so that
    an edit costs the same on a survey of any size.
    """

    def __init__(
        self, picks: VelocityField, completion: Completion, horizons: tuple[Horizon, ...]
    ) -> None:
        self.picks, self.completion, self.horizons = picks, completion, horizons
        self._functions, self._units = picks._functions, picks.units
        self._completed: dict[Location, VelocityFunction] = {}

    def __getitem__(self, location: Location) -> VelocityFunction:
        function = self.picks[location]
        if not self.completion.complete:
            return function
        location = as_location(location)
        if location not in self._completed:
            self._completed[location] = self._completer.completed(location)
        return self._completed[location]

    def values(self) -> ValuesView[VelocityFunction]:
        return ValuesView(self)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, ShapedField)
            and (self.completion, self.horizons) == (other.completion, other.horizons)
            and self.picks == other.picks
        )

    __hash__ = VelocityField.__hash__

    def __reduce__(self) -> tuple[object, ...]:
        return ShapedField, (self.picks, self.completion, self.horizons)

    @cached_property
    def _completer(self) -> Completer:
        return Completer(self.picks, self.completion)

    @cached_property
    def _neighbours(self) -> Neighbours:
        return self.picks._neighbours

    def parts(self, location: Location) -> list[tuple[VelocityFunction, float]]:
        if not self.horizons or location in self:
            return super().parts(location)
        here = self._horizon_times(location)
        return [
            (_Moved(self[near], self._horizon_times(near), here), weight)
            for near, weight in self._neighbours.weights(location)
        ]

    def _horizon_times(self, location: Location) -> FloatArray:
        """Time zero and each horizon's time (s), rising even where they cross."""
        times = [0.0]
        for horizon in self.horizons:
            times.append(max(horizon.extended(location), times[-1] + _THINNEST))
        return np.array(times)


def followed_horizons(field: VelocityField) -> tuple[Horizon, ...]:
    """The horizons along which a field is interpolated."""
    return field.horizons if isinstance(field, ShapedField) else ()


def own_picks(field: VelocityField) -> VelocityField:
    """The picks that a field was made of."""
    return field.picks if isinstance(field, ShapedField) else field


class _Moved(VelocityFunction):
    """A function with its times `old` moved to `new`: stretched between them, shifted below."""

    def __init__(self, function: VelocityFunction, old: FloatArray, new: FloatArray) -> None:
        own, bends = function.times, old[1:]
        bends = bends[(bends > own[0]) & (bends < own[-1])]
        own = np.union1d(own, bends[np.abs(bends[:, None] - own).min(axis=1) > _THINNEST])
        times = np.interp(own, old, new) + np.maximum(own - old[-1], 0)
        # These stand in for the cached properties, so that no picks are made unless asked for.
        vars(self).update(times=times, velocities=function._evaluate(own), has_eta=function.has_eta)
        if function.has_eta:
            vars(self).update(eta=function.eta_at(own))

    def __bool__(self) -> bool:
        return True

    def __getstate__(self) -> dict[str, object]:
        return {"picks": self.picks}

    @cached_property
    def picks(self) -> tuple[Pick, ...]:
        return VelocityFunction(self.times, self.velocities, self._eta_if_any).picks
