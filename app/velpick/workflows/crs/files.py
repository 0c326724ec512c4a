"""The CRS sections as a folder of SEG-Y files, which appear all together or not at all."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from velpick.core.errors import OutputError
from velpick.core.progress import Monitor
from velpick.core.units import FRACTION, LENGTH, METRIC, TIME, DisplayUnits
from velpick.io.atomic import new_scratch_path, refuse_replacing
from velpick.io.seismic.writer import SeismicWriter
from velpick.workflows.crs.sections import SECTIONS, CrsSections
from velpick.workflows.export.text_header import conditioning_lines, datum_lines, heading
from velpick.workflows.export.trace_headers import carried_to_section, section_words
from velpick.workflows.survey import Survey

# These are for comparison on the screen.
_SCREEN_ONLY = ("vnmo_raw", "coherence_raw", "fresnel_raw", "spreading_raw")
FILES = {name: f"{name}.sgy" for name in SECTIONS if name not in _SCREEN_ONLY}
_SAMPLES_PER_WRITE = 500_000


@contextmanager
def crs_folder(
    survey: Survey, folder: str | Path, inputs: Iterable[str | Path] = ()
) -> Iterator[Path]:
    """A scratch folder for `write_crs`, whose files move into `folder` if the block ends well.

    Entering it before the search finds a bad folder before the time is spent.
    """
    folder, protected = Path(folder), [*inputs, *survey.data.files]
    scratch, made = None, []
    try:
        if folder.exists() and not folder.is_dir():
            raise OutputError(f"{folder} is a file. Give a folder for the CRS sections.")
        for name in FILES.values():
            refuse_replacing(folder / name, protected)
            if (folder / name).is_dir():
                raise OutputError(f"{folder / name} is a folder. Move it, or write elsewhere.")
        made = [path for path in (folder, *folder.parents) if not os.path.lexists(path)]
        folder.mkdir(parents=True, exist_ok=True)
        scratch = new_scratch_path(folder / "crs")
        scratch.mkdir()
        yield scratch
        for name in FILES.values():
            (scratch / name).replace(folder / name)
        made = []
    except OSError as error:
        raise OutputError(
            f"Cannot write to {folder}: {error.strerror or error}. Check that it is writable and "
            "has room, or choose another folder."
        ) from error
    finally:
        if scratch is not None:
            shutil.rmtree(scratch, ignore_errors=True)
        for path in made:
            with suppress(OSError):
                path.rmdir()


def write_crs(
    survey: Survey, sections: CrsSections, scratch: Path, monitor: Monitor | None = None
) -> None:
    """Write the stacked `sections`, in the data's length unit, to the folder from `crs_folder`."""
    searched, units, monitor = sections.searched, survey.units, monitor or Monitor()
    positions = searched.plan.positions[searched.cmps]
    step = max(_SAMPLES_PER_WRITE // len(searched.rows), 1)
    datum = searched.plan.conditioning.time_datum()
    words = section_words(survey, positions, searched.plan.conditioning, datum)
    carried = carried_to_section(survey)
    for done, (name, file) in enumerate(FILES.items()):
        text = [*heading(SECTIONS[name].title(units), survey), *_settings_lines(sections)]
        with SeismicWriter(scratch / file, searched.axis, units, text, carried=carried) as out:
            for start in range(0, len(positions), step):
                monitor.report(done * len(positions) + start, len(FILES) * len(positions))
                cmps = slice(start, start + step)
                part = {word: np.asarray(values)[cmps] for word, values in words.items()}
                out.write(sections.section(name, units, cmps), part)


def _settings_lines(sections: CrsSections) -> list[str]:
    plan, smoother = sections.searched.plan, sections.smoother
    found, units = plan.parameters, plan.units

    def length(metres: float) -> str:
        return DisplayUnits(units).format(metres, LENGTH, ".5g")

    return [
        f"CRS surface velocity {length(found.v0)}/s; "
        f"dominant period {METRIC.format(found.period, TIME, '.4g')}",
        f"Velocities {length(found.vmin)}/s to {length(found.vmax)}/s; "
        f"angles to {found.max_angle:.3g} degrees",
        f"Curvatures to {found.curvature_range:g} diffractors; {2 * found.half_window + 1} samples "
        f"per window; optimised: {'yes' if plan.optimise else 'no'}",
        f"Apertures: midpoints {length(found.midpoint_aperture)}; offsets "
        f"{length(found.offset_aperture)} + {length(found.offset_growth)}/s x t0",
        f"Smoothing within {length(smoother.half_width)}, {smoother.half_samples} samples and "
        f"{smoother.angle_tolerance:g} degrees",
        f"Smoothing from coherence {smoother.threshold:.3g}, of the middle "
        f"{METRIC.format(smoother.fraction, FRACTION)}",
        *datum_lines(plan.conditioning.time_datum(), units),
        *conditioning_lines(plan.conditioning, units),
    ]
