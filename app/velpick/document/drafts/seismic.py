"""The model of the dialog that sets how a seismic file is read."""

from dataclasses import replace
from typing import Any

from velpick.core.errors import VelpickError
from velpick.core.import_settings import ImportSettings
from velpick.core.progress import Monitor
from velpick.core.source import DataFile
from velpick.core.units import LENGTH, DisplayUnits, LengthUnit
from velpick.document.base.jobs import Jobs
from velpick.document.drafts.draft import Draft
from velpick.io.seismic import SeismicPreview, preview_seismic

REGULAR = "regular"
_DEFAULT_OFFSET_STEP = 25.0


class SeismicDraft(Draft[ImportSettings, SeismicPreview]):
    """Previews a seismic file with the import settings that are being chosen.

    `latest` is the last preview made, which stays while the next is under way.
    """

    def __init__(self, jobs: Jobs, data: DataFile) -> None:
        super().__init__(jobs, data.settings)
        self._data, self.latest = data, SeismicPreview()
        self._file_units: LengthUnit = "m"
        self.changed.connect(self._remember_preview)

    @property
    def data(self) -> DataFile:
        """The file with the chosen settings."""
        return replace(self._data, settings=self.options)

    @property
    def units(self) -> LengthUnit:
        return self.options.units or self._file_units

    @property
    def refusal(self) -> VelpickError | None:
        return self.preview.refusal if self.preview else None

    @property
    def summary(self) -> str:
        seen = self.latest
        if seen.traces is None or seen.geometry is None:
            return seen.format or ""
        fold, kind = seen.geometry.fold, "3-D" if seen.geometry.is_3d else "2-D"
        return (
            f"{seen.format}, {kind}. Traces: {seen.traces:,}, of {seen.samples:,} samples. Dead: "
            f"{seen.dead_traces:,}. Gathers: {len(fold):,}, of fold up to {fold.max()}."
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(text for text in self.latest.warnings if text != self.problem)

    def reading(self, setting: str) -> str:
        """What is used for a setting, and on what grounds."""
        return str(self.latest.readings.get(setting, ""))

    @property
    def offset_source(self) -> str | None:
        offsets = self.options.offsets
        return REGULAR if isinstance(offsets, tuple) else offsets

    def choose_offsets(self, source: str | None) -> None:
        """Choose where offsets come from. `REGULAR` starts a spread that the user gives."""
        if source != self.offset_source:
            regular = 0.0, DisplayUnits(self.units).to_si(_DEFAULT_OFFSET_STEP, LENGTH)
            self.change(offsets=regular if source == REGULAR else source)

    @property
    def spread(self) -> tuple[float, float] | None:
        """The first offset and the step, if the user gives them, in the data's unit."""
        offsets, units = self.options.offsets, DisplayUnits(self.units)
        if not isinstance(offsets, tuple):
            return None
        return units.from_si(offsets[0], LENGTH), units.from_si(offsets[1], LENGTH)

    def set_spread(self, spread: tuple[float, float], **changes: Any) -> None:
        """Set the first offset and the step, in the data's unit, with any other `changes`."""
        units = DisplayUnits(changes.get("units", self.options.units) or self._file_units)
        self.change(offsets=tuple(units.to_si(each, LENGTH) for each in spread), **changes)

    def choose_units(self, units: LengthUnit | None) -> None:
        """Change the length unit. Lengths that were typed keep their numbers."""
        size, new = self.bin_size, DisplayUnits(units or self._file_units)
        changes = {"units": units, "bin_size": size and new.to_si(size, LENGTH)}
        if self.spread is None:
            self.change(**changes)
        else:
            self.set_spread(self.spread, **changes)

    @property
    def is_binned(self) -> bool:
        """Whether gathers are, or are to be, bins of midpoints."""
        return self.options.key == "midpoint" or "bin_size" in self.latest.readings

    @property
    def bin_size(self) -> float | None:
        """The size of the bins, if the user gives it, in the data's unit."""
        size = self.options.bin_size
        return size and DisplayUnits(self.units).from_si(size, LENGTH)

    def set_bin_size(self, size: float | None) -> None:
        self.change(bin_size=size and DisplayUnits(self.units).to_si(size, LENGTH))

    def choose_key(self, key: str | None) -> None:
        """Choose what groups the traces. A bin size goes with its key."""
        self.change(key=key, bin_size=self.options.bin_size if key == "midpoint" else None)

    def _remember_preview(self) -> None:
        if self.preview is not None:
            self.latest = self.preview
            if self.options.units is None:
                self._file_units = self.latest.units or "m"

    def _make_preview(self, options: ImportSettings, monitor: Monitor) -> SeismicPreview:
        return preview_seismic(replace(self._data, settings=options), monitor, midpoints=True)
