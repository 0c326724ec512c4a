"""The dock's rows for the chosen horizon, which are there only while the project has one."""

from functools import partial

from PyQt6.QtWidgets import QHBoxLayout, QWidget

from velpick.core.settings import Setting
from velpick.document.base.preferences import prefer
from velpick.document.line.along_horizon import AlongHorizon
from velpick.document.line.horizons import HorizonEditor
from velpick.document.line.model import LineModel
from velpick.gui.widgets.basics import label, push_button
from velpick.gui.widgets.form import Form

_NAME = Setting("name", None, "Horizon's name")


def add_horizon_rows(
    form: Form, model: LineModel, editor: HorizonEditor, along: AlongHorizon
) -> None:
    """Add the rows that choose, name, use and delete a horizon."""
    bench = model.bench

    def get(name: str) -> object:
        return getattr(model.horizon, name, None) or False

    def make_sea_floor(on: bool) -> None:
        editor.change("Choose the sea floor", sea_floor=on)
        if on:
            prefer(bench.preferences, show_multiples=True)

    def options() -> dict[str | None, str]:
        return {**{each.name: each.name for each in bench.project.horizons}, None: "a new one"}

    form.wide(label("Horizons", "heading")).setContentsMargins(0, 8, 0, 0)
    form.choice(
        "Horizon",
        options,
        lambda: model.horizon and model.horizon.name,
        lambda name: model.change(horizon=name or ""),
        "The one that H draws, and that the rows below change.",
    )
    own = form.wide(Form(bench.notices, bench.display_units, model.changed, bench.changed))
    form.on_refresh(lambda: own.setVisible(model.horizon is not None))
    own.text(_NAME, partial(get, "name"), lambda name: editor.rename(name or ""), "")
    own.check(
        "It is the sea floor",
        partial(get, "sea_floor"),
        make_sea_floor,
        "Its times then predict the multiples.",
    )
    own.check(
        "Velocities follow it",
        partial(get, "followed"),
        lambda on: editor.change("Change the interpolation", followed=on),
        "Between picked locations, the functions move up and down with the horizon.",
    )
    own.check(
        "Analyse along it",
        lambda: model.settings.along,
        lambda on: model.change(along=on),
        "Coherence against location and velocity. Click or draw on it to pick.",
    )
    buttons = QHBoxLayout(own.wide(QWidget()))
    buttons.setContentsMargins(0, 0, 0, 0)
    hint = "Pick the ridge at every analysis location. Your own picks stay"
    pick = push_button("Pick along it", bench.notices, along.pick_ridge, hint)
    buttons.addWidget(pick)
    buttons.addWidget(push_button("Delete it", bench.notices, editor.delete, "Undo brings it back"))
    own.on_refresh(lambda: pick.setEnabled(model.shows_along))
