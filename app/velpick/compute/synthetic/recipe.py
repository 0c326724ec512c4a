"""The recipe of a synthetic model: its TOML tables as dataclasses, with their limits.

Seconds, metres, hertz and degrees; docs/models.md explains each key.
"""

import math
import tomllib
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Annotated, Literal, TypeAlias

import numpy as np

from velpick.compute.synthetic.schema import read_table
from velpick.core.arrays import FloatArray
from velpick.core.checks import MAX_GATHER_TRACES, MAX_HALF_WINDOW
from velpick.core.errors import SettingError
from velpick.core.source import SyntheticData

MAX_RECIPE_LENGTH = 200_000
_MAX_GATHERS = 1_000_000
_MAX_GATHER_SAMPLES = 20_000_000
_MAX_ARRIVALS = 2_000_000
_MAX_WAVELET_SAMPLES = 300_000_000
_MAX_RAY_LEGS = 50_000
_MAX_PANELS = 6
# tomllib takes time and memory by the square of the number of parts in a dotted key.
_MAX_DOTS_IN_LINE = 300

WAVELET_REACH = 1.35
"""Beyond this many periods either side of its peak, a Ricker wavelet is below 1e-6."""

Time: TypeAlias = Annotated[float, 0, 100]
Shift: TypeAlias = Annotated[float, -100, 100]
Velocity: TypeAlias = Annotated[float, 10, 100_000]
Distance: TypeAlias = Annotated[float, -1e6, 1e6]
Spacing: TypeAlias = Annotated[float, 0.001, 1e5]
Amplitude: TypeAlias = Annotated[float, -1e6, 1e6]
Level: TypeAlias = Annotated[float, 0, 1e6]
Frequency: TypeAlias = Annotated[float, 0.1, 1e5]
Fraction: TypeAlias = Annotated[float, 0, 1]
Seed: TypeAlias = Annotated[int, 0, 2**63 - 1]
Count: TypeAlias = Annotated[int, 1, _MAX_GATHERS]


@dataclass(frozen=True)
class Recording:
    """The sample interval (s) and the number of samples."""

    dt: Annotated[float, 1e-6, 1] = 0.004
    samples: Annotated[int, 2, 100_000] = 1001


@dataclass(frozen=True)
class Spread:
    """The offsets (m) of every gather, from `near` to `far`."""

    near: Distance = 50.0
    far: Distance = 3000.0
    step: Spacing = 50.0

    @property
    def fold(self) -> int:
        """The number of traces in a gather."""
        return math.floor((self.far - self.near) / self.step + 1e-6) + 1

    @property
    def offsets(self) -> FloatArray:
        """Each trace's offset (m)."""
        return self.near + self.step * np.arange(self.fold, dtype=np.float64)


@dataclass(frozen=True)
class Layout:
    """A line of CMPs; with `inlines`, that many lines side by side."""

    cmps: Count = 1
    first: Count = 1
    spacing: Spacing = 12.5
    inlines: Count | None = None
    first_inline: Count = 1
    inline_spacing: Spacing = 25.0


@dataclass(frozen=True)
class Wavelet:
    """A Ricker wavelet. After t seconds its frequency is divided by 1 + t·`frequency_decay`."""

    frequency: Frequency = 25.0
    frequency_decay: Annotated[float, 0, 100] = 0.0
    amplitude_decay: Annotated[float, 0, 100] = 0.0


@dataclass(frozen=True)
class Noise:
    """Random noise, and the fraction of traces that are noisy, dead or reversed."""

    rms: Level = 0.0
    spectrum: Literal["wavelet", "white"] = "wavelet"
    bad_traces: Fraction = 0.0


@dataclass(frozen=True)
class Bursts:
    """Bursts of strong noise on some traces.

    Their rms is `gain` times that of the noise, so a model without noise is wholly clean.
    """

    traces: Annotated[int, 0, MAX_GATHER_TRACES] = 0
    gain: Level = 100.0
    length: Annotated[float, 1e-4, 100] | None = None
    after: Time = 0.0


@dataclass(frozen=True)
class Statics:
    """Random time shifts of the traces: their rms (s), and over how many they are averaged."""

    rms: Annotated[float, 0, 1] = 0.0
    smoothing: Annotated[int, 1, 1000] = 1


@dataclass(frozen=True)
class Event:
    """A hyperbolic event, by zero-offset time (s) and stacking velocity (m/s)."""

    time: Time
    velocity: Velocity
    amplitude: Amplitude = 1.0
    far_amplitude: Amplitude | None = None
    kind: Literal["primary", "multiple"] = "primary"


@dataclass(frozen=True)
class Layer:
    """A layer of interval `velocity` whose base lies at two-way `time` and reflects.

    If any layer has an `eta`, even of zero, rays are traced through them all.
    """

    time: Annotated[float, 1e-3, 100]
    velocity: Velocity
    amplitude: Amplitude = 1.0
    far_amplitude: Amplitude | None = None
    dip: Shift = 0.0
    relief: Shift = 0.0
    velocity_change: Annotated[float, -1, 1] = 0.0
    eta: Annotated[float, -0.2, 1] | None = None


@dataclass(frozen=True)
class FineLayering:
    """Weak random reflectors between the main ones."""

    count: Annotated[int, 0, 5000] = 0
    rms: Level = 0.1
    seed: Seed = 0


@dataclass(frozen=True)
class Multiples:
    """Multiples in the first layer. Each round trip scales an arrival by −`strength`."""

    strength: Fraction = 0.5
    orders: Annotated[int, 0, 20] = 0
    peg_legs: Annotated[int, 0, 20] = 0


@dataclass(frozen=True)
class Train:
    """Linear noise, as `cycles` wavelets one period apart."""

    time: Shift
    velocity: Velocity
    amplitude: Amplitude = 1.0
    frequency: Frequency | None = None
    cycles: Annotated[int, 1, 50] = 1


@dataclass(frozen=True)
class Plane:
    """A plane reflector through `depth` (m) at `x` (m), with a `dip` in degrees."""

    depth: Distance
    x: Distance = 0.0
    dip: Annotated[float, -89, 89] = 0.0
    amplitude: Amplitude = 1.0


@dataclass(frozen=True)
class Circle:
    """A circular reflector, by its centre and radius (m). Without a radius it is a diffractor."""

    x: Distance
    depth: Annotated[float, 0.001, 1e6]
    radius: Annotated[float, 0, 1e6] = 0.0
    amplitude: Amplitude = 1.0

    def __post_init__(self) -> None:
        if self.radius >= self.depth:
            raise SettingError("A circle reaches the surface. Keep its radius below its depth.")


@dataclass(frozen=True)
class Medium:
    """Reflectors in a medium of one velocity, where reflection times are exact."""

    velocity: Velocity
    planes: tuple[Plane, ...] = ()
    circles: tuple[Circle, ...] = ()


@dataclass(frozen=True)
class ExamplePanel:
    """One panel of an example: its measure, parameters and input."""

    measure: str
    parameters: dict[str, Amplitude] = field(default_factory=dict)
    input: Literal["raw", "alternate"] = "raw"


@dataclass(frozen=True)
class Example:
    """The velocity range and panels with which Compare repeats a paper's comparison."""

    paper: str
    vmin: Velocity
    vmax: Velocity
    panels: tuple[ExamplePanel, ...]
    half_window: Annotated[int, 0, MAX_HALF_WINDOW] = 5

    def __post_init__(self) -> None:
        if self.vmin >= self.vmax:
            raise SettingError("example.vmin must be below example.vmax.")
        if not 2 <= len(self.panels) <= _MAX_PANELS:
            raise SettingError(f"example.panels must list from 2 to {_MAX_PANELS} panels.")


@dataclass(frozen=True)
class Recipe:
    """The whole description of a synthetic survey."""

    title: str = ""
    description: str = ""
    seed: Seed = 0
    recording: Recording = Recording()
    spread: Spread = Spread()
    layout: Layout = Layout()
    wavelet: Wavelet = Wavelet()
    noise: Noise = Noise()
    bursts: Bursts = Bursts()
    statics: Statics = Statics()
    events: tuple[Event, ...] = ()
    layers: tuple[Layer, ...] = ()
    fine_layering: FineLayering = FineLayering()
    multiples: Multiples = Multiples()
    trains: tuple[Train, ...] = ()
    medium: Medium | None = None
    example: Example | None = None

    def __post_init__(self) -> None:
        self._check_content()
        self._check_size()

    @property
    def listed_count(self) -> int:
        """How many events, layers and reflectors are listed."""
        shapes = len(self.medium.planes) + len(self.medium.circles) if self.medium else 0
        return len(self.events) + len(self.layers) + shapes

    @property
    def traces_rays(self) -> bool:
        """Whether the layers' arrivals are those of rays, and not hyperbolas."""
        return any(layer.eta is not None for layer in self.layers)

    def _check_content(self) -> None:
        if not (self.events or self.layers or self.trains or self.medium or self.noise.rms):
            raise SettingError("It holds nothing. Add events, layers, trains, a medium or noise.")
        if self.spread.far < self.spread.near:
            raise SettingError(f"spread.far must be at least spread.near, {self.spread.near:g} m.")
        if any(below.time <= above.time for above, below in pairwise(self.layers)):
            raise SettingError("The times of the layers must rise. List them from the top down.")
        if len(self.layers) < 2 and self.fine_layering.count:
            raise SettingError("Fine layering lies between reflectors. Give two layers or more.")
        if not self.layers and (self.multiples.orders or self.multiples.peg_legs):
            raise SettingError("Multiples bounce in the first layer. Give at least one layer.")
        highest = max([self.wavelet.frequency, *(train.frequency or 0 for train in self.trains)])
        if highest * self.recording.dt > 0.25:
            raise SettingError(
                f"A wavelet of {highest:g} Hz would be aliased. Lower its frequency, or set "
                f"recording.dt to {0.25 / highest:.3g} s or less."
            )

    def _check_size(self) -> None:
        fold = self.spread.fold
        arrivals = (
            self.listed_count
            + len(self.layers) * self.multiples.peg_legs
            + self.multiples.orders
            + self.fine_layering.count
            + sum(train.cycles for train in self.trains)
        )
        dt, samples = self.recording.dt, self.recording.samples
        deepest = self.wavelet.frequency / (1 + self.wavelet.frequency_decay * dt * samples)
        lowest = min([deepest, *(train.frequency or deepest for train in self.trains)])
        longest = min(samples, math.ceil(2 * WAVELET_REACH / lowest / dt))
        for count, limit, what in (
            (fold, MAX_GATHER_TRACES, "traces in a gather"),
            (fold * self.recording.samples, _MAX_GATHER_SAMPLES, "samples in a gather"),
            (fold * arrivals, _MAX_ARRIVALS, "arrivals in a gather"),
            (fold * arrivals * longest, _MAX_WAVELET_SAMPLES, "samples of wavelets in a gather"),
            (self.traces_rays * arrivals * len(self.layers), _MAX_RAY_LEGS, "legs of rays"),
            (self.layout.cmps * (self.layout.inlines or 1), _MAX_GATHERS, "gathers"),
        ):
            if count > limit:
                raise SettingError(f"It has {count:,} {what}. Keep to {limit:,} or fewer.")


def read_recipe(data: SyntheticData) -> Recipe:
    """The checked recipe of a model."""
    try:
        if len(data.recipe) > MAX_RECIPE_LENGTH:
            raise SettingError(f"It is too long. Keep to {MAX_RECIPE_LENGTH:,} characters.")
        if any(line.count(".") > _MAX_DOTS_IN_LINE for line in data.recipe.split("\n")):
            raise SettingError("A line is too long. Put each entry of a list on its own line.")
        try:
            document = tomllib.loads(data.recipe)
        except (ValueError, RecursionError) as error:
            raise SettingError(f"It is not TOML: {error}. Correct the text.") from error
        return read_table(Recipe, document)
    except SettingError as error:
        raise SettingError(f"The model {data.name} cannot be made. {error}") from error
