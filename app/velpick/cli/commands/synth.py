"""`velpick synth`: a synthetic survey as a file."""

from pathlib import Path

import click

from velpick.cli.progress import progress_bar
from velpick.core.units import METRIC, TIME
from velpick.workflows.models import builtin_models, load_model, vary


class _CommandWithModelList(click.Command):
    """A command whose help ends with the list of built-in models."""

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Built-in models"):
            formatter.write_dl([(model.name, model.description) for model in builtin_models()])


@click.command("synth", cls=_CommandWithModelList)
@click.argument("model")
@click.option(
    "-o", "--output", required=True, type=Path, metavar="OUT", help="A SEG-Y or SU file to write."
)
@click.option("--noise", type=float, metavar="RMS", help="Noise, beside events of amplitude 1.")
@click.option("--statics", type=float, metavar="MS", help="The rms of random trace shifts.")
@click.option("--spread", type=float, metavar="METRES", help="The far offset.")
@click.option("--seed", type=int, metavar="N", help="Another draw of the noise and statics.")
def command(
    model: str,
    output: Path,
    noise: float | None,
    statics: float | None,
    spread: float | None,
    seed: int | None,
) -> None:
    """Write synthetic gathers and their true picks.

    MODEL is a built-in name or a TOML recipe. The picks of line.sgy go to line_true_picks.csv.
    """
    from velpick.workflows.export.model_files import write_model

    seconds = None if statics is None else METRIC.to_si(statics, TIME)
    data = vary(load_model(model), noise=noise, statics=seconds, spread=spread, seed=seed)
    with progress_bar("Gathers") as monitor:
        table = write_model(data, output, monitor, inputs=[Path(model)])
    picks = f"its true picks to {table}" if table else "no picks, because it has no primaries"
    click.echo(f"Wrote the model to {output}, and {picks}.")
