"""Adding, moving, scaling and removing the picks of the current location."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import partial

from velpick.core.checks import positive
from velpick.core.dix import suspect_intervals
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.messages import counted
from velpick.core.moveout import Trajectory
from velpick.core.neighbours import nearest_first
from velpick.core.picks import Pick, VelocityFunction, rounded_eta
from velpick.core.progress import Monitor
from velpick.core.project.shaped_field import shaped
from velpick.core.units import TIME
from velpick.document.gather_cache import PanelRequest
from velpick.document.pick.bending import as_supports, bent_through
from velpick.document.pick.inspector import SnapRequest, snapped
from velpick.document.workbench import Workbench


class PickEditor:
    """Edits the picks of the current location, each of which is identified by its time.

    Each edit makes one undo step, or raises a VelpickError.
    """

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench

    @property
    def selected(self) -> list[Pick]:
        return [pick for pick in self._bench.picks if pick.time in self._selection]

    def select(self, times: Iterable[float]) -> None:
        self._bench.focus.lassoed.set({})
        self._bench.focus.selection.set(frozenset(times))

    def add(self, at: Trajectory, panel: PanelRequest | None = None, *, snap: bool = False) -> None:
        """Add a pick on a panel, by default the project's. It replaces one within half a period.

        On a given panel it takes the eta that the panel was scanned with.
        """
        bench = self._bench
        if panel is not None and panel.eta is not None:
            at = replace(at, eta=float(panel.eta(at.time)))
        panel = panel or bench.panel_request()
        place = partial(self._place, bench.project.active, panel.gather.location, panel.choice.name)
        if snap:
            request = SnapRequest(panel, at, bench.period)

            def unsnapped(error: object) -> None:
                place(at)
                bench.notices.say("The pick could not be snapped, and lies where you clicked.")

            work = partial(snapped, bench.cache, request)
            bench.jobs.run("cursor", work, place, on_stop=unsnapped)
        else:
            place(at)

    def add_to(self, picks: Iterable[Pick], at: Trajectory) -> None:
        """Store `picks` at this location, with a new one that comes from no panel."""
        new, bench = self._manual(at, None), self._bench
        others = list(picks) or self._held(bench.project.picks, bench.location)
        self.store("Add a pick", self._with_pick(others, new), [new.time])

    def add_on_function(self, time: float, gesture: object) -> None:
        """Add a pick that leaves the function as it is, for a drag to take hold of."""
        bench = self._bench
        new = self._manual(bench.function.trajectory(time), None)
        picks = self._with_pick(self._held(bench.project.picks, bench.location), new)
        self.store("Add a pick", picks, [new.time], gesture)

    def add_at(self, label: str, picks: Mapping[Location, Pick]) -> int:
        """Add a pick at each of many locations, and return how many were added.

        An automatic one does not replace one of the user's own, nor add an impossible interval.
        """
        bench, field, functions = self._bench, self._bench.project.picks, {}
        for at, pick in picks.items():
            held = list(self._held(field, at))
            # A new function must bend as those beside it do, or the field would be striped.
            near: Iterable[Pick] = (
                () if at in field or not field else field[nearest_first(field.locations, at)[0]]
            )
            fixed = [
                p.time for p in near if not p.is_support and abs(p.time - pick.time) > bench.period
            ]
            new = self._with_pick(held, self._rounded(pick), fixed)
            keeps_own = all(p in new for p in held if p.origin != "automatic")
            if pick.origin != "automatic" or (keeps_own and _impossible(new) <= _impossible(held)):
                functions[at] = VelocityFunction.from_picks(new)
        bench.edit(label, bench.project.with_picks(field.updated(functions)))
        return len(functions)

    def snap_all(self) -> None:
        """Snap the selected picks, or else the whole function, on the project's panel."""
        bench, function, panel = self._bench, self._bench.function, self._bench.panel_request()
        picks, period, active = self._snappable(), bench.period, bench.project.active
        chosen = self.selected or [pick for pick in picks if not pick.is_support]
        if not chosen:
            raise SettingError("There are no picks to snap. Pick here, or at another location.")

        def work(monitor: Monitor) -> list[Trajectory]:
            starts = (pick.trajectory for pick in chosen)
            return [snapped(bench.cache, SnapRequest(panel, at, period), monitor) for at in starts]

        def arrived(peaks: list[Trajectory]) -> None:
            now = bench.location, bench.project.active, bench.function
            if now != (panel.gather.location, active, function):
                bench.notices.say("Nothing was snapped, because the function changed meanwhile.")
                return
            result = [pick for pick in picks if pick not in chosen]
            for pick, peak in zip(chosen, peaks, strict=True):
                new = self._manual(replace(peak, eta=pick.eta or 0.0), panel.choice.name)
                result = self._with_pick(result, new)
            with bench.notices.refusing():
                self.store("Snap the function", result)
                bench.notices.say(f"Snapped {counted(len(peaks), 'pick')}.")

        bench.jobs.run("panel", work, arrived, label="Snapping")

    def add_held(self) -> None:
        """Add a pick at the held trajectory, and release that."""
        held = self._bench.focus.held.value
        if held is None:
            raise SettingError("No trajectory is held. Point at one and press Space first.")
        self.add(held.trajectory)
        self._bench.focus.hold(None)

    def move(self, time: float, to: Trajectory, gesture: object = None) -> float:
        """Move a pick, but not past its neighbours, and return its new time."""
        picks = {pick.time: pick for pick in self._bench.picks}
        if time not in picks:
            return time
        old, dt = picks.pop(time), self._bench.survey.axis.dt
        earliest = max((other + dt for other in picks if other < time), default=-math.inf)
        latest = min((other - dt for other in picks if other > time), default=math.inf)
        bounded = min(max(to.time, min(earliest, time)), max(latest, time))
        moved = self._rounded(old.edited(time=self._in_record(bounded), velocity=to.velocity))
        if moved.time in picks or to.time == time:
            moved = replace(moved, time=time)
        self.store("Move a pick", [*picks.values(), moved], [moved.time], gesture)
        return moved.time

    def nudge(self, samples: int, steps: int) -> None:
        """Move the selected picks by samples of time and by steps of the velocity axis."""
        bench, dt = self._bench, self._bench.survey.axis.dt
        step = (bench.velocities.vmax - bench.velocities.vmin) / max(bench.velocities.count, 200)
        gesture, times = object(), []
        # The pick in front moves first, so that it is not in the way of the others.
        for pick in sorted(self.selected, key=lambda pick: -samples * pick.time):
            velocity = max(pick.velocity + steps * step, min(step, pick.velocity))
            to = Trajectory(pick.time + samples * dt, velocity)
            times.append(self.move(pick.time, to, gesture))
        self.select(times)

    def scale(self, factor: float) -> None:
        """Multiply the velocities of the selected picks, or of all if none is selected."""
        positive(factor, "The scale")
        chosen = self.selected or list(self._bench.picks)
        scaled = [p.edited(velocity=p.velocity * factor) for p in chosen]
        self.store(
            "Scale picks", [*self._picks_except([p.time for p in chosen]), *scaled], self._selection
        )

    def remove(self, times: Collection[float]) -> None:
        """Remove picks. With the last one go the supporting points that a first click left."""
        rest = self._picks_except(times)
        had_own = any(pick.origin != "automatic" for pick in self._bench.picks)
        if had_own and all(pick.is_support and pick.confidence is None for pick in rest):
            rest = []
        self.store("Remove a pick" if len(times) == 1 else "Remove picks", rest)

    def insert(self, time: float) -> None:
        """Add a pick at exactly this time, on the function if there is one."""
        bench = self._bench
        velocity = bench.function(time) if bench.function else sum(bench.velocity.extent) / 2
        eta = rounded_eta(float(bench.function.eta_at(time)))
        self._store_exact("Add a pick", list(bench.picks), Pick(time, velocity, eta=eta))

    def retype(self, old: Pick, time: float, velocity: float, eta: float | None = None) -> None:
        """Give a pick exactly these values. Without an `eta` it keeps its own."""
        new = old.edited(time=time, velocity=velocity, eta=old.eta if eta is None else eta)
        self._store_exact("Edit a pick", self._picks_except([old.time]), new)

    def bend(
        self, to: Trajectory, start: VelocityFunction | None = None, gesture: object = None
    ) -> None:
        """Give the pick at a trajectory's time its velocity and eta, or else add one there.

        A drag gives the picks at its `start`, so that the result does not depend on its path.
        """
        bench = self._bench
        picks = list(start or self._held(bench.project.picks, bench.location))
        old = next((pick for pick in picks if pick.time == to.time and not pick.is_support), None)
        new = self._manual(to, old.measure if old else bench.measure.name)
        if old is not None:
            new = replace(new, time=old.time)
        self.store("Pick eta", self._with_pick(picks, new), [new.time], gesture)

    def paste(self, pasted: list[Pick]) -> None:
        """Add picks in place of the selected ones, and of any at the very same times."""
        times = {pick.time for pick in pasted}
        self.store("Paste picks", self._picks_except(times | self._selection) + pasted, times)

    def copy_nearest(self) -> None:
        """Replace this location's function by that of the nearest other picked one."""
        bench = self._bench
        others = [at for at in bench.project.picks if at != bench.location]
        if not others:
            raise SettingError("There is nothing to copy. Pick another location first.")
        nearest = nearest_first(others, bench.location)[0]
        self.store("Copy a function", bench.project.picks[nearest])
        bench.notices.say(f"Copied the function of {bench.describe(nearest)}.")

    def store(
        self,
        label: str,
        picks: Iterable[Pick],
        selection: Iterable[float] = (),
        gesture: object = None,
    ) -> None:
        """Replace the picks of this location."""
        bench, at = self._bench, self._bench.location
        field = bench.project.picks.updated({at: VelocityFunction.from_picks(picks)})
        bench.edit(label, bench.project.with_picks(field), at, gesture)
        self.select(selection)

    @property
    def _selection(self) -> frozenset[float]:
        return self._bench.focus.selection.value

    def _picks_except(self, times: Collection[float]) -> list[Pick]:
        return [pick for pick in self._bench.picks if pick.time not in times]

    def _store_exact(self, label: str, others: list[Pick], new: Pick) -> None:
        if any(pick.time == new.time for pick in others):
            time = self._bench.display_units.format(new.time, TIME)
            raise SettingError(f"There is a pick at {time} already. Edit that one.")
        self.store(label, [*others, new], [new.time])

    def _place(self, name: str, location: Location, measure: str | None, at: Trajectory) -> None:
        """Add a pick to the set and location of its click, which may no longer be current."""
        bench, project, new = self._bench, self._bench.project, self._manual(at, measure)
        name = name if name in project.names else project.active
        field = project.pick_set(name)
        function = VelocityFunction.from_picks(self._with_pick(self._held(field, location), new))
        with bench.notices.refusing():
            changed = project.with_picks(field.updated({location: function}), name)
            bench.edit("Add a pick", changed, location)
            if (name, location) == (project.active, bench.location):
                self.select([new.time])

    def _snappable(self) -> list[Pick]:
        """This location's picks, or else the nearest one's, on the interpolated function."""
        bench, field = self._bench, self._bench.project.picks
        if bench.picks or not field:
            return list(bench.picks)
        nearest = field[nearest_first(field.locations, bench.location)[0]]
        curves = ((pick, bench.function.trajectory(pick.time)) for pick in nearest)
        return [self._rounded(replace(p, velocity=at.velocity, eta=at.eta)) for p, at in curves]

    def _held(self, field: VelocityField, location: Location) -> Iterable[Pick]:
        """A location's picks, or else supporting points on its interpolated function."""
        if location in field or not field:
            return field.get(location, ())
        project = self._bench.project
        function = shaped(field, project.completion, project.horizons).at(location)
        # A lone pick is a constant velocity, which has no shape to keep.
        supports = as_supports(function, self._bench.period) if len(function) > 1 else []
        return map(self._rounded, supports)

    def _with_pick(
        self, others: Iterable[Pick], new: Pick, fixed: Iterable[float] = ()
    ) -> list[Pick]:
        bent = bent_through(others, new, self._bench.period, fixed)
        picks = [self._rounded(pick) if pick.is_support else pick for pick in bent]
        nearest = min(picks, key=lambda pick: abs(pick.time - new.time), default=None)
        if nearest is not None and abs(nearest.time - new.time) <= self._bench.period / 2:
            picks.remove(nearest)
        return [*picks, new]

    def _manual(self, at: Trajectory, measure: str | None) -> Pick:
        """A new pick where the user clicked."""
        return self._rounded(
            Pick(self._in_record(at.time), at.velocity, measure=measure, eta=at.eta)
        )

    def _in_record(self, time: float) -> float:
        return max(min(time, self._bench.survey.axis.t_last), 0.0)

    def _rounded(self, pick: Pick) -> Pick:
        """The pick without the digits that only say where a pixel was."""
        return pick.rounded(self._bench.survey.axis.dt, self._bench.units)


def _impossible(picks: Iterable[Pick]) -> int:
    """The number of impossible Dix intervals between these picks."""
    function = VelocityFunction.from_picks(picks)
    return int(suspect_intervals(function.times, function.velocities).sum())
