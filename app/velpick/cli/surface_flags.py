"""The flags --fit, --complete and --depth, which several commands share."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import click

from velpick.cli.setting_flags import flag_group, flags_for, given, in_si, setting_flag
from velpick.core.analysis import DEPTH_STEP, STIFFNESS
from velpick.core.checks import positive
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.messages import Message
from velpick.core.project.completion import Completion
from velpick.core.project.project import Project
from velpick.core.project.shaped_field import shaped
from velpick.core.settings import declared
from velpick.core.units import LENGTH, DisplayUnits

if TYPE_CHECKING:
    from velpick.workflows.survey import Survey


@dataclass(frozen=True)
class FitFlags:
    """Whether the picks are replaced by the smooth surface through them, and its stiffness.

    `completion` has the flags of `Completion` that were given, as typed.
    """

    fit: bool
    stiffness: float | None
    completion: dict[str, Any]

    def __post_init__(self) -> None:
        if self.stiffness is not None:
            STIFFNESS.checked(self.stiffness, "--stiffness")
            if not self.fit:
                raise SettingError("--stiffness is that of the fitted surface. Give --fit too.")

    def applied(
        self, field: VelocityField, survey: "Survey | None" = None, project: Project | None = None
    ) -> VelocityField:
        """The field to use. A `project` gives its horizons, and its completion unless flags do."""
        units = survey.display_units if survey else DisplayUnits(field.units)
        completion = self._completion(
            project.completion if project else Completion(), units, survey
        )
        if self.fit:
            from velpick.workflows.picking.surface import fit_picks

            fitted = fit_picks(field, survey, self.stiffness)
            click.echo(f"Fitted a surface of stiffness {fitted.stiffness:.3g}.")
            field = fitted.field
        return shaped(field, completion, project.horizons if project else ())

    def _completion(
        self, stored: Completion, units: DisplayUnits, survey: "Survey | None"
    ) -> Completion:
        changes = in_si(declared(Completion), self.completion, units)
        if not changes.get("complete", stored.complete) and changes.keys() - {"complete"}:
            raise SettingError(
                Message(
                    "Only completed functions go on beyond their picks. Give {complete} too.",
                    Completion,
                )
            )
        if survey is not None and changes.get("gradient") and stored.gradient_end is None:
            changes.setdefault("gradient_end", survey.axis.t_last)
        return replace(stored, **changes)


fit_flags = flag_group(
    "fit",
    lambda fit, stiffness, **completion: FitFlags(fit, stiffness, given(**completion)),
    fit=click.option(
        "--fit", is_flag=True, help="Use the smooth, Dix-admissible surface through the picks."
    ),
    stiffness=setting_flag(STIFFNESS),
    **flags_for(Completion),
)
"""Adds --fit, --complete and the flags that go with them, and passes `fit: FitFlags`."""

depth_flag = setting_flag(DEPTH_STEP, metavar="STEP")
"""Adds --depth, whose value is for `depth_step`."""


def depth_step(typed: float | None, survey: "Survey") -> float | None:
    """The value of --depth in metres."""
    return None if typed is None else survey.display_units.to_si(positive(typed, "--depth"), LENGTH)
