"""Going to the next picked location, or the next with suspect picks."""

from velpick.core.location import describe_location
from velpick.document.location_status import location_statuses
from velpick.document.workbench import Workbench


def go_to_picked(bench: Workbench, direction: int) -> None:
    """Go to the next picked location, or for -1 to the previous one."""
    picked = [at for at in bench.project.picks if at in bench.survey.geometry]
    location = bench.next_among(picked, direction)
    if location is None:
        bench.notices.say(f"No {'later' if direction > 0 else 'earlier'} location is picked.")
    else:
        bench.go_to(location)


def go_to_suspect(bench: Workbench, direction: int) -> None:
    """Go to the next suspect location, or for -1 the previous one. After the last is the first."""
    marks, request = bench.marks.value, bench.marks.request
    assert request is not None
    if marks is None or not bench.marks.fresh:
        marks = location_statuses(bench.survey.geometry, request)
    if not (suspect := list(marks.reasons)):
        bench.notices.say("No location is suspect.")
        return
    location = bench.next_among(suspect, direction)
    if location is None:
        location = suspect[0 if direction > 0 else -1]
    bench.go_to(location)
    bench.notices.say(f"{marks.reasons[location]} ({describe_location(location)})")
