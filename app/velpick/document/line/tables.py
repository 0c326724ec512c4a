"""Importing and exporting mutes and horizons. Each import makes one undo step."""

from dataclasses import replace
from pathlib import Path

from velpick.core.messages import counted
from velpick.document.line.horizons import store_horizons
from velpick.document.workbench import Workbench
from velpick.io.line.horizons import horizon_text, read_horizons
from velpick.io.line.mutes import read_mutes
from velpick.workflows.tables.export import write_table_text


def import_mutes(bench: Workbench, path: Path) -> None:
    """Replace the top mutes, the inner ones or both by those of a table."""
    survey, old = bench.survey, bench.project.conditioning
    read = read_mutes(path, survey.geometry, survey.axis, survey.units, bench.location)
    new = replace(
        old, top_mutes=read.top or old.top_mutes, inner_mutes=read.inner or old.inner_mutes
    )
    bench.edit("Import mutes", replace(bench.project, conditioning=new))
    count = len(read.top.mutes) + len(read.inner.mutes)
    report_import(bench, path, counted(count, "mute"), list(read.notes))


def import_horizons(bench: Workbench, path: Path) -> None:
    """Add a table's horizons, in place of any of the same names."""
    survey = bench.survey
    horizons, notes = read_horizons(path, survey.geometry, survey.axis, survey.units)
    store_horizons(bench, "Import horizons", horizons)
    report_import(bench, path, counted(len(horizons), "horizon"), notes)


def export_horizons(bench: Workbench, path: Path) -> None:
    """Write all horizons as one table."""
    write_table_text(horizon_text(bench.project.horizons), path, bench.document.inputs)
    bench.notices.say(f"Exported the horizons to {path.name}.")


def report_import(bench: Workbench, path: Path, what: str, notes: list[str]) -> None:
    """Tell the user of an import, and keep outputs from replacing its file."""
    bench.document.imported.append(path.absolute())
    bench.notices.warn("line table", [f"{path.name}: " + note for note in notes])
    bench.notices.say(f"Imported {what} from {path.name}.")
