"""Reviewing a line: going to the next picked or suspect location, and signing one off."""

from velpick.core.location import Location
from velpick.document.location_status import StatusRequest, location_statuses
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.workbench import Workbench


def go_to_picked(bench: Workbench, direction: int) -> None:
    """Go to the next picked location, or for -1 to the previous one."""
    picked = [at for at in bench.project.picks if at in bench.survey.geometry]
    location = bench.next_among(picked, direction)
    if location is None:
        bench.notices.say(f"No {'later' if direction > 0 else 'earlier'} location is picked.")
    else:
        bench.go_to(location)


class SuspectTour:
    """Goes through the suspect locations, worst first.

    One that is passed over comes up again only after all the others.
    """

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self._seen: set[Location] = set()

    def step(self, direction: int) -> None:
        """Go to the worst suspect not yet seen, or for -1 to the next worse than this one."""
        bench = self._bench
        marks, request = bench.marks.value, StatusRequest.of(bench.project)
        if marks is None or bench.marks.answered != request:
            marks = location_statuses(bench.survey.geometry, request)
        if not (ranked := list(marks.suspects)):
            bench.notices.say("No location is suspect.")
            return
        self._seen.intersection_update(ranked)
        if direction < 0:
            self._seen.discard(bench.location)
            location = ranked[ranked.index(bench.location) - 1 if bench.location in ranked else -1]
        else:
            if len(self._seen) == len(ranked):
                self._seen.clear()
            location = next(at for at in ranked if at not in self._seen)
        self._seen.add(location)
        suspect = marks.suspects[location]
        bench.go_to(location)
        if suspect.time is not None:
            self._show_pick(suspect.time)
        place = f"{self._bench.describe(location)}, {ranked.index(location) + 1} of {len(ranked):,}"
        bench.notices.say(f"{suspect.reason} ({place})")

    def _show_pick(self, time: float) -> None:
        focus = self._bench.focus
        PickEditor(self._bench).select([time])
        top, bottom = focus.time.value
        if not top <= time <= bottom:
            focus.time.show(time - (bottom - top) / 2, time + (bottom - top) / 2)


def is_signed_off(bench: Workbench) -> bool:
    """Whether the current location is signed off as it is now."""
    return bench.project.review_of().is_signed(bench.location, bench.project.picks)


def sign_off(bench: Workbench) -> None:
    """Sign the current location off, or take that back if it is."""
    project, at, was_signed = bench.project, bench.location, is_signed_off(bench)
    review = project.review_of().signing(at, None if was_signed else project.picks)
    bench.edit(
        "Take back a sign-off" if was_signed else "Sign off", project.with_review(review), at
    )
    done = "Took back the sign-off of {}." if was_signed else "Signed off {}, until it changes."
    bench.notices.say(done.format(bench.describe(at)))
