"""The flags --fit, --stiffness and --depth, which several commands share."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import click

from velpick.cli.setting_flags import flag_group, setting_flag
from velpick.core.analysis import DEPTH_STEP, STIFFNESS
from velpick.core.checks import positive
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.units import LENGTH

if TYPE_CHECKING:
    from velpick.workflows.survey import Survey


@dataclass(frozen=True)
class FitFlags:
    """Whether the picks are replaced by the smooth surface through them, and its stiffness."""

    fit: bool
    stiffness: float | None

    def __post_init__(self) -> None:
        if self.stiffness is not None:
            STIFFNESS.checked(self.stiffness, "--stiffness")
            if not self.fit:
                raise SettingError("--stiffness is that of the fitted surface. Give --fit too.")

    def applied(self, field: VelocityField, survey: "Survey | None" = None) -> VelocityField:
        """The picks to use."""
        if not self.fit:
            return field
        from velpick.workflows.picking.surface import fit_picks

        fitted = fit_picks(field, survey, self.stiffness)
        click.echo(f"Fitted a surface of stiffness {fitted.stiffness:.3g}.")
        return fitted.field


fit_flags = flag_group(
    "fit",
    FitFlags,
    fit=click.option(
        "--fit", is_flag=True, help="Use the smooth, Dix-admissible surface through the picks."
    ),
    stiffness=setting_flag(STIFFNESS),
)
"""Adds --fit and --stiffness, and passes `fit: FitFlags`."""

depth_flag = setting_flag(DEPTH_STEP, metavar="STEP")
"""Adds --depth, whose value is for `depth_step`."""


def depth_step(typed: float | None, survey: "Survey") -> float | None:
    """The value of --depth in metres."""
    return None if typed is None else survey.display_units.to_si(positive(typed, "--depth"), LENGTH)
