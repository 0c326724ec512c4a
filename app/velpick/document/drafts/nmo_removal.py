"""The model of the dialog that chooses the velocities with which an earlier NMO is removed."""

from dataclasses import dataclass, replace
from pathlib import Path

from velpick.compute.scan.initial_settings import rounded_range
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor
from velpick.core.units import LengthUnit, TimeUnit
from velpick.document.drafts.draft import Draft
from velpick.document.workbench import Workbench
from velpick.workflows.tables.importing import ImportOptions, import_table

# Multiples are slower than the velocities that were applied, and those may have been too slow.
_BELOW, _ABOVE = 0.75, 1.25


@dataclass(frozen=True)
class RemovalOptions:
    """Where the velocities of the earlier NMO come from, and how their table is read.

    `source` is a table's path or a pick set's name. `rescan` also sets the scan's range.
    """

    source: Path | str | None = None
    format: str | None = None
    units: LengthUnit | None = None
    time_unit: TimeUnit | None = None
    rescan: bool = True
    sheet: str | None = None
    line: str | None = None
    station_tie: str | None = None


@dataclass(frozen=True)
class Removal:
    """The preview of an NMO removal: its velocity field, and that field's function `here`."""

    field: VelocityField
    here: VelocityFunction
    summary: str
    notes: tuple[str, ...] = ()


class NmoRemovalDraft(Draft[RemovalOptions, Removal]):
    """Previews the velocities of an earlier NMO, and adds its removal to the conditioning."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.jobs, RemovalOptions())
        self.bench, self._project, self._location = bench, bench.project, bench.location

    @property
    def pick_sets(self) -> list[str]:
        """The names of the sets that have picks."""
        return [each.name for each in self._project.pick_sets if each.velocities]

    @property
    def summary(self) -> str:
        return self.preview.summary if self.preview else ""

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.preview.notes if self.preview else ()

    def apply(self) -> None:
        """Store the previewed velocities in the conditioning, as one undo step."""
        if (removal := self.preview) is None:
            return
        bench, project = self.bench, self.bench.project
        chain = replace(project.conditioning, nmo_removal=removal.field)
        project = replace(project, conditioning=chain)
        if self.options.rescan:
            speeds = [function.velocities for function in removal.field.values()]
            low, high = min(each.min() for each in speeds), max(each.max() for each in speeds)
            velocities = rounded_range(_BELOW * low, _ABOVE * high, bench.units)
            project = replace(project, analysis=replace(project.analysis, velocities=velocities))
        bench.edit("Remove an earlier NMO", project)
        if isinstance(self.options.source, Path):
            bench.document.imported.append(self.options.source.absolute())
        bench.notices.clear("corrected")
        self.finished.emit()

    def _make_preview(self, options: RemovalOptions, monitor: Monitor) -> Removal:
        source, at = options.source, self._location
        if source is None:
            raise SettingError("Choose the velocities with which these gathers were corrected.")
        if isinstance(source, str):
            field = self._project.pick_set(source)
            summary = f"Functions: {len(field):,}. Picks: {field.pick_count:,}."
            return Removal(field, field.at(at), summary)
        reading = ImportOptions(
            options.format,
            options.units,
            options.time_unit,
            sheet=options.sheet,
            line=options.line,
            station_tie=options.station_tie,
        )
        table = import_table(source, reading, self.bench.survey, anywhere=at)
        if not table.field:
            raise SettingError(f"{source.name} has no picks. Choose another table.")
        notes, units = table.notes, self.bench.units
        if table.field.units != units:
            notes += (
                f"The table is read in {table.field.units}/s, but the gathers' offsets in {units}. "
                "If that is wrong, change the unit in the import settings first.",
            )
        return Removal(table.field, table.field.at(at), table.summary, notes)
