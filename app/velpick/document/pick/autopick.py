"""Running the automatic picker in the background, and accepting or removing its picks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from velpick.core.errors import SettingError
from velpick.core.location import Location
from velpick.core.messages import counted
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor
from velpick.core.project.project import Project
from velpick.document.workbench import Workbench

if TYPE_CHECKING:
    from velpick.compute.surface.from_picks import FittedField
    from velpick.workflows.picking.autopick import PickedLocations
    from velpick.workflows.runner.workers import Workers


def wants_eta(bench: Workbench) -> bool:
    """Whether the panels of eta are on show, or the active picks have one."""
    return bench.preferences.value.show_eta or bench.project.picks.has_eta


def pick_automatically(
    bench: Workbench,
    locations: Sequence[Location],
    workers: "Workers | None" = None,
    *,
    stiffness: float | None = None,
    alone: bool = False,
    eta: bool | None = None,
) -> None:
    """Replace the active set's automatic picks at these locations, as one undo step.

    Several are picked as one surface, unless `alone`. A location that the user edits meanwhile
    is left as they made it. By default `eta` is picked if the user `wants_eta`.
    """
    if not locations:
        raise SettingError("No gather lies in that range of locations. Widen it.")
    asked, with_eta = bench.project, wants_eta(bench) if eta is None else eta

    def work(monitor: Monitor) -> "PickedLocations":
        from velpick.workflows.picking.autopick import pick_locations
        from velpick.workflows.picking.recipe import PickRecipe

        recipe = replace(PickRecipe.of(asked), stiffness=stiffness, alone=alone, eta=with_eta)
        return pick_locations(bench.survey, locations, recipe, workers, monitor)

    def arrived(picked: "PickedLocations") -> None:
        with bench.notices.refusing():
            fresh = _store(bench, "Pick automatically", asked, picked.functions, picked.warnings)
            count = sum(map(_automatic_count, fresh))
            bench.notices.say(f"Automatic picks: {count:,}. {picked.summary}".rstrip())

    where = bench.describe(locations[0]) if len(locations) == 1 else f"{len(locations):,} locations"
    bench.notices.clear("auto-pick")
    label, is_long = f"Picking {where}", len(locations) > 1
    bench.jobs.run("analysis", work, arrived, label=label, confirm_before_cancel=is_long)


def can_refit(bench: Workbench) -> bool:
    """Whether the active set has both automatic picks and others for them to follow."""
    functions = bench.project.picks.values()
    return len({pick.origin == "automatic" for each in functions for pick in each}) == 2


def refit_automatic(bench: Workbench) -> None:
    """Bend the active set's automatic picks to follow its manual ones, as one undo step."""
    asked = bench.project
    if not can_refit(bench):
        raise SettingError(
            "A refit makes automatic picks follow manual ones, so it needs both. Pick many "
            "locations automatically, and then correct a few."
        )

    def work(monitor: Monitor) -> "FittedField":
        from velpick.workflows.picking.surface import refit_picks

        return refit_picks(asked.picks, bench.survey)

    def arrived(refitted: "FittedField") -> None:
        moved = {at: each for at, each in refitted.field.items() if each != asked.picks[at]}
        with bench.notices.refusing():
            count = len(_store(bench, "Refit the automatic picks", asked, moved, refitted.notes))
            bench.notices.say(f"Refitted {counted(count, 'location')} around your picks.")

    bench.notices.clear("auto-pick")
    bench.jobs.run("analysis", work, arrived, label="Refitting")


def accept_automatic(bench: Workbench) -> None:
    """Turn this location's automatic picks and supporting points into manual picks, unmoved."""
    taken = counted(_automatic_count(bench.picks), "automatic pick")
    if supports := sum(pick.is_support for pick in bench.picks):
        taken += f" and {counted(supports, 'supporting point')}"
    picks = [pick.edited() if pick.origin == "automatic" else pick for pick in bench.picks]
    field = bench.project.picks.updated({bench.location: VelocityFunction.from_picks(picks)})
    bench.edit("Accept automatic picks", bench.project.with_picks(field), bench.location)
    bench.notices.say(f"Accepted {taken}.")


def remove_automatic(bench: Workbench) -> None:
    """Remove the automatic picks at every location of the active set."""
    kept = {
        location: VelocityFunction.from_picks(p for p in function if p.origin != "automatic")
        for location, function in bench.project.picks.items()
    }
    bench.edit(
        "Remove automatic picks", bench.project.with_picks(bench.project.picks.updated(kept))
    )


def _automatic_count(function: VelocityFunction) -> int:
    """The number of automatic picks on events, without the supporting points."""
    return sum(pick.origin == "automatic" and not pick.is_support for pick in function)


def _store(
    bench: Workbench,
    label: str,
    asked: Project,
    functions: Mapping[Location, VelocityFunction],
    warnings: Sequence[str],
) -> list[VelocityFunction]:
    """Put functions into the set that was active in `asked`, and return those that were used."""
    project, name, before = bench.project, asked.active, asked.picks
    if name not in project.names:
        # The set was renamed or deleted meanwhile, and the work is kept in one of its own.
        project = project.with_picks(before, name)
    now = project.pick_set(name)
    fresh = {at: each for at, each in functions.items() if now.get(at) == before.get(at)}
    only = next(iter(functions)) if len(functions) == 1 else None
    picks = now.updated(fresh)
    review = project.review_of(name).after_picking(fresh, picks)
    bench.edit(label, project.with_picks(picks, name).with_review(review, name), only)
    notes = list(warnings)
    if skipped := len(functions) - len(fresh):
        notes.append(f"Locations left alone, because you edited them meanwhile: {skipped:,}.")
    bench.notices.warn("auto-pick", notes)
    return list(fresh.values())
