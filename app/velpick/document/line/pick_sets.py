"""Edits of whole pick sets. Each makes one undo step, or raises a VelpickError."""

from dataclasses import replace

from velpick.compute.velocity.field_edits import rounded_field, scale_field, smooth_field
from velpick.compute.velocity.field_sections import FieldRecipe, Smoothing
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.progress import Monitor
from velpick.core.project.project import PickSet
from velpick.document.workbench import Workbench

_LONGEST_NAME = 80


def add_set(bench: Workbench, label: str, wanted: str, picks: VelocityField) -> None:
    """Add a pick set, under `wanted` or a free name like it, and make it the active one."""
    name = bench.project.free_name(wanted)
    bench.edit(label, replace(bench.project.with_picks(picks, name), active=name))
    bench.notices.say(f"You are now editing “{name}”.")


def new_set(bench: Workbench) -> None:
    """Add an empty pick set."""
    add_set(bench, "Add a pick set", PickSet.name, VelocityField(units=bench.units))


def duplicate_set(bench: Workbench) -> None:
    """Add a copy of the active set."""
    add_set(bench, "Duplicate a pick set", f"{bench.project.active} copy", bench.project.picks)


def rename_set(bench: Workbench, name: str) -> None:
    """Rename the active set. If it is the guide, it remains so."""
    project, name = bench.project, " ".join(name.split())
    old = project.active
    if not 0 < len(name) <= _LONGEST_NAME:
        raise SettingError(f"Give the pick set a name of 1 to {_LONGEST_NAME} characters.")
    if name != old and name in project.names:
        raise SettingError(f"Another pick set is called “{name}”. Choose a different name.")
    sets = tuple(replace(s, name=name) if s.name == old else s for s in project.pick_sets)
    guide = name if project.guide == old else project.guide
    bench.edit("Rename a pick set", replace(project, pick_sets=sets, active=name, guide=guide))


def delete_set(bench: Workbench) -> None:
    """Delete the active set. If it is the only one, an empty set replaces it."""
    project, old = bench.project, bench.project.active
    sets = tuple(each for each in project.pick_sets if each.name != old)
    sets = sets or (PickSet(velocities=VelocityField(units=bench.units)),)
    active = sets[max(project.names.index(old) - 1, 0)].name
    guide = None if project.guide == old else project.guide
    bench.edit("Delete a pick set", replace(project, pick_sets=sets, active=active, guide=guide))
    bench.notices.say(f"Deleted “{old}”. Undo brings it back.")


def choose_active(bench: Workbench, name: str) -> None:
    """Make this the set that is edited."""
    bench.edit("Change the pick set", replace(bench.project, active=name))


def choose_guide(bench: Workbench, name: str | None) -> None:
    """Make this the set that is drawn as the guide; None draws none."""
    bench.edit("Change the guide", replace(bench.project, guide=name))


def reshape_set(bench: Workbench, recipe: FieldRecipe, *, as_copy: bool) -> None:
    """Smooth and scale every function of the active set. Each pick keeps its time."""
    name, picks = bench.project.active, bench.project.picks
    if recipe == FieldRecipe():
        raise SettingError("That would change nothing. Give a smoothing or a scale.")

    def work(monitor: Monitor) -> VelocityField:
        return rounded_field(scale_field(smooth_field(picks, recipe.smoothing), recipe.scale))

    def arrived(reshaped: VelocityField) -> None:
        project, label = bench.project, "Smooth or scale the field"
        # What was picked meanwhile must not be replaced by a result that knows nothing of it.
        untouched = name in project.names and project.pick_set(name) == picks
        with bench.notices.refusing():
            if untouched and not as_copy:
                bench.edit(label, project.with_picks(reshaped, name))
            else:
                done = "scaled" if recipe.smoothing == Smoothing() else "smoothed"
                add_set(bench, label, f"{name} {done}", reshaped)

    bench.jobs.run("analysis", work, arrived, label="Smoothing")
