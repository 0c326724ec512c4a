"""The record of a pick set's review: which locations are signed off, and where picking failed."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from zlib import crc32

import numpy as np

from velpick.core.cached import cached_property
from velpick.core.field import VelocityField
from velpick.core.location import Location


@dataclass(frozen=True)
class Review:
    """The locations that are `signed` off, each with the checksum of its picks at the time.

    At the `failed` ones, automatic picking found nothing.
    """

    signed: tuple[tuple[Location, int], ...] = ()
    failed: frozenset[Location] = frozenset()

    @cached_property
    def _checksums(self) -> dict[Location, int]:
        return dict(self.signed)

    def is_signed(self, location: Location, picks: VelocityField) -> bool:
        """Whether the location was signed off, and its picks have not changed since."""
        known = self._checksums.get(location)
        # A stored checksum may be of the times and velocities alone.
        return known is not None and any(
            known == _checksum(location, picks, columns) for columns in (3, 2)
        )

    def signing(self, location: Location, picks: VelocityField | None) -> "Review":
        """The review with a location of these picks signed off; with None, no longer."""
        signed = {at: checksum for at, checksum in self.signed if at != location}
        if picks is not None:
            signed[location] = _checksum(location, picks)
        return replace(self, signed=tuple(sorted(signed.items())))

    def after_picking(self, tried: Iterable[Location], picks: VelocityField) -> "Review":
        """The review after automatic picking at some locations, which gave these picks."""
        return replace(
            self, failed=frozenset(at for at in {*self.failed, *tried} if at not in picks)
        )

    def of_kind(self, is_3d: bool) -> "Review":
        """The review without the locations that such a survey cannot have."""
        return Review(
            tuple(each for each in self.signed if isinstance(each[0], tuple) == is_3d),
            frozenset(at for at in self.failed if isinstance(at, tuple) == is_3d),
        )


def _checksum(location: Location, picks: VelocityField, columns: int = 3) -> int:
    """The CRC of the first `columns` of each pick's time, velocity and eta."""
    rows = [(pick.time, pick.velocity, pick.eta or 0)[:columns] for pick in picks.get(location, ())]
    return crc32(np.array(rows, "<f8").tobytes())
