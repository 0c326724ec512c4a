"""The flag --plugin, and flags for the parameters of the measures that it loads."""

from pathlib import Path

import click

from velpick.cli.setting_flags import flag_name

_OPTIONS, _VALUES = "velpick.plugin_options", "velpick.plugin_values"

plugin_flag = click.option(
    "--plugin",
    "plugins",
    multiple=True,
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    metavar="FILE.py",
    help="Load the measures that this Python file declares. It may be repeated.",
)
"""Adds --plugin, and passes `plugins: tuple[Path, ...]`."""


class PluginCommand(click.Command):
    """A command that loads its plugins before it reads its other flags, since they add some."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        from velpick.compute.measures import MEASURES
        from velpick.compute.measures.plugins import load_plugin

        early = click.Command(None, add_help_option=False)
        plugin_flag(early)
        found = early.make_context(
            None, list(args), ctx, ignore_unknown_options=True, allow_extra_args=True
        )
        names = [name for path in found.params["plugins"] for name in load_plugin(path)]
        taken = {flag for parameter in self.params for flag in parameter.opts}
        settings = {flag_name(p): p for name in names for p in MEASURES[name].parameters}
        ctx.meta[_OPTIONS] = [
            click.Option(
                [flag, setting.name],
                type=int if setting.integer else float,
                metavar="N",
                help=f"A parameter of a plugin's measure.  [default: {setting.default:g}]",
                expose_value=False,
                callback=_store,
            )
            for flag, setting in settings.items()
            if flag not in taken
        ]
        return super().parse_args(ctx, args)

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        return [*super().get_params(ctx), *ctx.meta.get(_OPTIONS, ())]


def plugin_parameters() -> dict[str, float]:
    """The values that the running command was given for its plugins' parameters."""
    return dict(click.get_current_context().meta.get(_VALUES, {}))


def _store(ctx: click.Context, option: click.Parameter, value: float | None) -> None:
    if value is not None:
        ctx.meta.setdefault(_VALUES, {})[option.name] = value
