"""Using a CRS result: its velocities as a guide for picking, and its sections as files."""

from dataclasses import replace
from pathlib import Path

from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor
from velpick.core.project.project import Project, numbered_names
from velpick.document.workbench import Workbench
from velpick.workflows.crs.files import FILES, crs_folder, write_crs
from velpick.workflows.crs.sections import CrsSections

_NAME = "CRS"


def use_as_guide(bench: Workbench, sections: CrsSections) -> None:
    """Store the coherent velocities as a pick set, and make that the guide, in one undo step."""

    def arrived(guide: VelocityField) -> None:
        with bench.notices.refusing():
            if not guide:
                raise SettingError(
                    "No event in the CRS sections is coherent enough for a guide. Lower the "
                    "“Threshold”, or widen the “Midpoint aperture”."
                )
            project, name = bench.project, _guide_name(bench.project)
            if name in project.names:
                # Other inlines and other ranges keep what earlier searches gave them.
                earlier, searched = project.pick_set(name), set(sections.searched.locations)
                cleared = {at: VelocityFunction() for at in earlier if at in searched}
                guide = earlier.updated(cleared | dict(guide.items()))
            guided = replace(project.with_picks(guide, name), guide=name)
            bench.edit("Use the CRS velocities as the guide", guided)
            bench.notices.say(f"The pick set “{name}” is now the guide.")

    bench.jobs.run("analysis", lambda _: sections.guide(), arrived, label="Making the guide")


def replaced_files(folder: Path) -> list[str]:
    """The names of the files in `folder` that an export would replace."""
    return [name for name in FILES.values() if (folder / name).exists()]


def export_sections(bench: Workbench, sections: CrsSections, folder: Path) -> None:
    """Start writing the sections to `folder`, in the background."""
    inputs = bench.document.inputs

    def write(monitor: Monitor) -> None:
        with crs_folder(bench.survey, folder, inputs) as scratch:
            write_crs(bench.survey, sections, scratch, monitor)

    done = f"Wrote {len(FILES)} sections to {folder.name}."
    label = "Writing CRS sections"
    bench.jobs.run(
        "line", write, lambda _: bench.notices.say(done), label=label, confirm_before_cancel=True
    )


def _guide_name(project: Project) -> str:
    """A name for the guide: never that of the active set, or of one with manual picks."""

    def usable(name: str) -> bool:
        if name not in project.names:
            return True
        picks = (pick for function in project.pick_set(name).values() for pick in function)
        return name != project.active and all(pick.origin == "automatic" for pick in picks)

    return next(filter(usable, numbered_names(_NAME)))
