"""The Line workspace: the field over the stack, where picks are checked and mended."""

from PyQt6.QtCore import QEvent, QObject, Qt
from PyQt6.QtGui import QMouseEvent
from PyQt6.QtWidgets import QVBoxLayout, QWidget

from velpick.document.base.signals import Observable
from velpick.document.base.zoom import Zoom
from velpick.document.line.along_horizon import AlongHorizon
from velpick.document.line.horizons import HorizonEditor
from velpick.document.line.model import LineModel
from velpick.document.workbench import Workbench
from velpick.gui.line.along_view import AlongView
from velpick.gui.line.depth_view import DepthView
from velpick.gui.line.form import LineForm
from velpick.gui.line.functions_view import FunctionsView
from velpick.gui.line.horizon_tool import HorizonTool
from velpick.gui.line.location_strip import AlignedStrip, LocationStrip
from velpick.gui.line.map_view import LocationMap, SliceView
from velpick.gui.line.section_view import SectionView, SpectrumView
from velpick.gui.plot.plot import Plot
from velpick.gui.plot.workspace import Workspace
from velpick.gui.widgets import formatting
from velpick.gui.widgets.basics import listen

# Without a high cut, the signal is taken to end at this many times its dominant frequency.
_BAND_PERIODS = 3.0
# How often (s) the field and the stack follow a drag that never pauses.
_PREVIEW_INTERVAL = 0.4
# The least widths (pixels) of views that have room for their words, and that of a left axis.
_FUNCTIONS_WIDTH, _STACK_WIDTH, _TITLED_WIDTH, _AXIS_WIDTH = 110, 150, 215, 50


class LineWorkspace(Workspace):
    """The workspace that shows the whole line's stack and velocity field.

    Only a 3-D survey has a `map` and `slices`.
    """

    uses_measure = False

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.model = model = LineModel(bench)
        self._throttle = bench.throttled(self._ask, _PREVIEW_INTERVAL)
        is_3d, self._is_beside = model.geometry.is_3d, Observable(False)
        self.stacks = [SectionView(model, index) for index in (0, 1)]
        wavenumbers, frequencies = Zoom((-0.5, 0.5)), Zoom((0.0, bench.survey.axis.nyquist))
        frequencies.show(0.0, bench.project.conditioning.high_cut or _BAND_PERIODS / bench.period)
        self.depth_view, self.functions = DepthView(model), FunctionsView(model)
        self.spectra = [SpectrumView(model, index, wavenumbers, frequencies) for index in (0, 1)]
        self.slices = [SliceView(model, index) for index in (0, 1) if is_3d]
        self.map = LocationMap(model) if is_3d else None
        self.locations = LocationStrip(bench) if is_3d else AlignedStrip(bench, self._first_view)
        editor, self.along = HorizonEditor(model), AlongHorizon(model)
        self.along_view = AlongView(model, self.along)
        self.stacks[0].tools.insert(0, HorizonTool(editor, model))
        self.sections["Line"] = LineForm(model, editor, self.along, self._is_beside)

        first = self.split(
            "line-first", (self.depth_view, 6), (self.stacks[0], 6), (self.along_view, 4), down=True
        )
        stacks = self.split("line-row", (first, 3), (self.stacks[1], 3), (self.functions, 1))
        self._spectra = self.split("line-spectra", *((view, 1) for view in self.spectra))
        self._sections = self.split("line", (stacks, 62), (self._spectra, 38), down=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.locations)
        if self.map is None:
            layout.addWidget(self._sections)
        else:
            self._sections = self.split("line-map", (self.map, 30), (self._sections, 70))
            self._slices = self.split("line-slices", *((view, 1) for view in self.slices))
            layout.addWidget(self._sections)
            layout.addWidget(self._slices)

        self._clickable = [
            *self.stacks,
            self.depth_view,
            *self.slices,
            *([self.map] if self.map else []),
        ]
        for view in self._clickable:
            view.viewport().installEventFilter(self)
        for section in (self.stacks[0], self.depth_view):
            section.resized.connect(self.locations.update)
        for views, width in (
            (self.stacks, _STACK_WIDTH),
            ([*self.spectra, *self.slices], _AXIS_WIDTH + _FUNCTIONS_WIDTH),
            ([self.depth_view, self.along_view], _TITLED_WIDTH),
        ):
            for each in views:
                each.setMinimumWidth(width)
        self._arrange()
        for event in (model.changed, bench.changed, self._is_beside.changed):
            listen(self, event, self._arrange)
        self.request_on(model.changed, model.span.changed, model.map_x.changed, model.map_y.changed)

    def request_results(self) -> None:
        self._throttle()

    def _ask(self) -> None:
        if self.isVisible():
            self.model.ask()
            self.along.ask()

    def stop_work(self) -> None:
        self.model.stop_work()
        self.along.result.ask(None)

    def set_beside(self, is_beside: bool) -> None:
        self.locations.setVisible(len(self.model.geometry) > 1 and not is_beside)
        self._is_beside.set(is_beside)
        self.stacks[0].keys = self.depth_view.keys = ()
        if self.map is not None:
            self.map.setVisible(not is_beside)

    def show_all(self) -> None:
        super().show_all()
        self.locations.zoom.show_all()

    def readout(self) -> str:
        marks, geometry = self.bench.marks.value, self.model.geometry
        for view in self._clickable:
            at, location = view.go_to_tool.pointer, view.go_to_tool.location
            if at is not None and location is not None and marks is not None:
                value = "" if isinstance(view, LocationMap) else view.display.value_at(at.x, at.y)
                parts = (value, marks.describe(geometry.position(location)))
                return formatting.GAP.join(filter(None, parts))
        return ""

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        # The first click of the two has already gone to the location.
        if (
            isinstance(event, QMouseEvent)
            and event.type() == QEvent.Type.MouseButtonDblClick
            and event.button() == Qt.MouseButton.LeftButton
            and self.bench.focus.tool.value is None
        ):
            self.switch_requested.emit("Pick")
            return True
        return False

    def _first_view(self) -> Plot:
        return self.depth_view if self.model.shows_depth else self.stacks[0]

    def _arrange(self) -> None:
        model, settings = self.model, self.model.settings
        is_slice, in_depth = model.kind == "time", model.shows_depth
        has_spectra = settings.two and settings.spectra
        shown: list[tuple[QWidget, bool]] = [
            (self.stacks[0], not in_depth),
            (self.depth_view, in_depth),
            (self.along_view, model.shows_along),
            (self.functions, settings.functions and not settings.two),
            (self._spectra, has_spectra),
            *((view, settings.two) for view in (self.stacks[1], *self.slices[1:])),
        ]
        before = self.functions.isHidden(), self.stacks[1].isHidden()
        for widget, is_shown in shown:
            widget.setVisible(is_shown)
        # The sizes that were dragged for two stacks do not suit the functions, nor the reverse.
        if before != (self.functions.isHidden(), self.stacks[1].isHidden()):
            self.splitters["line-row"].setSizes([3000, 3000, 1000])
        if self.functions.alone != (alone := in_depth or model.shows_along):
            self.functions.set_alone(alone or self.maximised.plot is self.functions)
        self.functions.setMinimumWidth(_FUNCTIONS_WIDTH + _AXIS_WIDTH * alone)
        # Only a section of full height is level with Pick's time axis.
        is_beside, is_short = self._is_beside.value, model.shows_along or has_spectra
        self.stacks[0].show_time_axis(is_short or not is_beside)
        self.stacks[1].show_time_axis(not is_beside)
        if self.map is not None:
            self._sections.setVisible(not is_slice)
            self._slices.setVisible(is_slice)
