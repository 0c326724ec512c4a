"""The model of the dialog that imports a well."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from velpick.core.location import Location
from velpick.core.progress import Monitor
from velpick.core.project.well import Well
from velpick.core.units import TIME, VELOCITY
from velpick.document.drafts.draft import Draft
from velpick.document.line.tables import report_import
from velpick.document.workbench import Workbench
from velpick.io.line.wells import WellSettings, read_well


@dataclass(frozen=True)
class WellChoice(WellSettings):
    """How a well's file is read, and the location at which the well stands."""

    location: Location = 0


class WellDraft(Draft[WellChoice, tuple[Well, list[str]]]):
    """Previews a well's file, and adds the well in place of any of its name."""

    def __init__(self, bench: Workbench, path: Path) -> None:
        self.bench, self.path = bench, path
        super().__init__(bench.jobs, WellChoice(location=bench.location))

    @property
    def summary(self) -> str:
        if self.preview is None:
            return ""
        well, units = self.preview[0], self.bench.display_units
        deepest = float(well.rms(np.array(well.times[-1:]))[0])
        return (
            f"“{well.name}” at {self.bench.describe(well.location)} reaches "
            f"{units.format(well.times[-1], TIME, '.0f')}, where its RMS velocity is "
            f"{units.format(deepest, VELOCITY, '.0f')}."
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self.preview[1]) if self.preview else ()

    def move_to(self, location: Location) -> None:
        """Put the well at a location, which must have a gather."""
        geometry = self.bench.survey.geometry
        self.change(location=geometry.locations[geometry.position(location)])

    def apply(self) -> None:
        """Add the well as one undo step, and go there."""
        if self.preview is not None:
            bench, well = self.bench, self.preview[0]
            others = (each for each in bench.project.wells if each.name != well.name)
            bench.edit(
                "Import a well", replace(bench.project, wells=(*others, well)), well.location
            )
            bench.go_to(well.location)
            report_import(bench, self.path, f"the well “{well.name}”", [])
            self.finished.emit()

    def _make_preview(self, options: WellChoice, monitor: Monitor) -> tuple[Well, list[str]]:
        return read_well(self.path, options.location, options, self.bench.units)
