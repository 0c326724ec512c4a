"""The percentage stacks that can stand beside the panel."""

from dataclasses import replace

from velpick.core.moveout import Trajectory
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.scans.model import StripsModel
from velpick.document.scans.settings import StripSettings
from velpick.document.workbench import Workbench
from velpick.gui.scans.view import StripsView

_SETTINGS = StripSettings(stacks=True, percentages=True, count=7, percents=(91.0, 109.0), cmps=9)
_LEAST_WIDTH = 140


class _PercentageModel(StripsModel):
    """Strips with fixed settings, on which a first pick keeps the function as the panel's does."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.settings.set(_SETTINGS)

    def pick(self, at: Trajectory) -> None:
        bench = self._bench
        PickEditor(bench).add_to(
            bench.picks, replace(at, eta=float(bench.function.eta_at(at.time)))
        )


class PercentageStacks(StripsView):
    """Plots short stacks at percentages of the function, while the user wants them."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, _PercentageModel(bench), time_axis=False)
        self.setMinimumWidth(_LEAST_WIDTH)
        if not bench.preferences.value.show_percentages:
            self.hide()

    def ask(self) -> None:
        """Show or hide the stacks, and request them."""
        wanted = self.preferences.value.show_percentages
        if wanted == self.isHidden():
            self.setVisible(wanted)
        if wanted and self.bench.function:
            self.model.ask()
        else:
            self.model.stop_work()
            self.set_title("Percentage stacks")
            self.show_message("These are percentages of a function. Make a pick first.")
