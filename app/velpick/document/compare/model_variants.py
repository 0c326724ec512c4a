"""Changing the noise, statics or acquisition of the open synthetic model."""

from dataclasses import replace
from typing import Any

from velpick.compute.conditioning.chain import without
from velpick.core.source import SyntheticData
from velpick.document.workbench import Workbench
from velpick.workflows.models import ModelInfo, describe_model, vary


class SyntheticModelEditor:
    """Edits the model of a synthetic survey. Each change is an undo step, and reopens the data."""

    def __init__(self, bench: Workbench) -> None:
        self._document = bench.document
        self.info: ModelInfo = describe_model(self._data)

    def change(self, name: str, value: Any) -> None:
        """Set one of the keywords of `vary`."""
        project, varied = self._document.project, vary(self._data, **{name: value})
        if name == "spread" and varied != self._data:
            # Traces are numbered through the whole model, so the kills would fall on others.
            project = replace(project, conditioning=without(project.conditioning, "kills"))
        self.info = describe_model(varied)
        self._document.edit(f"Change the {name}", replace(project, data=varied))

    def draw_again(self) -> None:
        """Draw other random noise and statics of the same size."""
        self.change("seed", self.info.seed + 1)

    @property
    def _data(self) -> SyntheticData:
        # The document is ahead of the survey while an earlier change is being opened.
        data = self._document.project.data
        assert isinstance(data, SyntheticData)
        return data
