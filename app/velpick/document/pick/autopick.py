"""Running the automatic picker in the background, and accepting or removing its picks."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.location import Location, describe_location
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor
from velpick.document.workbench import Workbench

if TYPE_CHECKING:
    from velpick.compute.autopick.picker import Outcome
    from velpick.workflows.runner.workers import Workers


def pick_automatically(
    bench: Workbench, locations: Sequence[Location], workers: "Workers | None" = None
) -> None:
    """Replace the active set's automatic picks at these locations, as one undo step.

    A location that the user edits meanwhile is left as they made it.
    """
    if not locations:
        raise SettingError("No gather lies in that range of locations. Widen it.")
    asked = bench.project

    def work(monitor: Monitor) -> "Mapping[Location, Outcome]":
        from velpick.workflows.autopicking import PickRecipe, pick_locations

        return pick_locations(bench.survey, locations, PickRecipe.of(asked), workers, monitor)

    def arrived(outcomes: "Mapping[Location, Outcome]") -> None:
        with bench.notices.refusing():
            _store(bench, asked.active, asked.picks, outcomes)

    where = (
        describe_location(locations[0]) if len(locations) == 1 else f"{len(locations):,} locations"
    )
    bench.notices.clear("auto-pick")
    label, is_long = f"Picking {where}", len(locations) > 1
    bench.jobs.run("analysis", work, arrived, label=label, confirm_before_cancel=is_long)


def accept_automatic(bench: Workbench) -> None:
    """Turn this location's automatic picks into manual ones, without moving them."""
    picks = [pick.edited() if pick.origin == "automatic" else pick for pick in bench.picks]
    field = bench.project.picks.updated({bench.location: VelocityFunction.from_picks(picks)})
    bench.edit("Accept automatic picks", bench.project.with_picks(field), bench.location)


def remove_automatic(bench: Workbench) -> None:
    """Remove the automatic picks at every location of the active set."""
    kept = {
        location: VelocityFunction.from_picks(p for p in function if p.origin != "automatic")
        for location, function in bench.project.picks.items()
    }
    bench.edit(
        "Remove automatic picks", bench.project.with_picks(bench.project.picks.updated(kept))
    )


def _store(
    bench: Workbench, name: str, before: VelocityField, outcomes: "Mapping[Location, Outcome]"
) -> None:
    project = bench.project
    if name not in project.names:
        # The set was renamed or deleted meanwhile, and the work is kept in one of its own.
        project = project.with_picks(before, name)
    now = project.pick_set(name)
    fresh = {at: each.function for at, each in outcomes.items() if now.get(at) == before.get(at)}
    only = next(iter(outcomes)) if len(outcomes) == 1 else None
    bench.edit("Pick automatically", project.with_picks(now.updated(fresh), name), only)

    count = sum(pick.origin == "automatic" for function in fresh.values() for pick in function)
    bench.notices.say(f"Automatic picks: {count:,}.")
    notes = []
    if reasons := {at: each.reason for at, each in outcomes.items() if each.reason}:
        at, reason = next(iter(reasons.items()))
        others = f" and {len(reasons) - 1:,} more" if len(reasons) > 1 else ""
        notes.append(f"No confident picks at {describe_location(at)}{others}. " + reason)
    if skipped := len(outcomes) - len(fresh):
        notes.append(f"Locations left alone, because you edited them meanwhile: {skipped:,}.")
    bench.notices.warn("auto-pick", notes)
