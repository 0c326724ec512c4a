"""Draw the manual's figure of each paper's experiment: python scripts/figures.py [NAME ...]

Each is the window's own picture of a built-in model, and goes to docs/figures/NAME.png.
"""

import argparse
import os
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QImage
from PyQt6.QtWidgets import QWidget
from scipy.cluster.vq import kmeans

from velpick.document.base.preferences import prefer
from velpick.gui.compare.workspace import CompareWorkspace
from velpick.gui.crs.workspace import CrsWorkspace
from velpick.gui.shell.launch import make_window, wait_until_idle
from velpick.gui.shell.project_window import ProjectWindow

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "figures"
_WINDOW = (1180, 760)
_EXACT_COLOURS, _SAMPLED_COLOURS = 16, 6000


def _compare(project_window: ProjectWindow, preset: str | None = None) -> QWidget:
    project_window.switch_to("Compare")
    workspace = project_window.workspace
    assert isinstance(workspace, CompareWorkspace)
    if preset is not None:
        workspace.comparison.use_preset(preset)
    # Its run times would make each drawing differ from the last.
    workspace.tables.hide()
    return workspace


def _crs(project_window: ProjectWindow) -> QWidget:
    project_window.switch_to("CRS")
    workspace = project_window.workspace
    assert isinstance(workspace, CrsWorkspace)
    project_window.bench.condition("Leave the noise as it is", low_cut=None, agc=None)
    workspace.model.change("Give the velocity", "search", v0=2000.0)
    workspace.model.start()
    workspace.view_state.choose("attribute", "rnip")
    return workspace.splitters["crs"]


FIGURES: dict[str, tuple[str, Callable[[ProjectWindow], QWidget]]] = {
    "montalbetti": ("seven-events", partial(_compare, preset="Montalbetti: six measures")),
    "celis-larner": ("two-events", _compare),
    "kamioka": ("seven-events", _compare),
    "dulac": ("noise-bursts", _compare),
    "mann-duveneck": ("crs-line", _crs),
}


def draw(name: str) -> QImage:
    model, arrange = FIGURES[name]
    window = make_window(temporary=True)
    session = window.session
    try:
        prefer(session.preferences, theme="light")
        window.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        window.resize(*_WINDOW)
        window.show()
        session.open_data(model)
        wait_until_idle(session)
        assert window.project_window is not None
        window.project_window.dock.hide()
        shown = arrange(window.project_window)
        wait_until_idle(session)
        if errors := [each.text for each in session.notices.shown if each.level == "error"]:
            raise SystemExit(f"{name}: {errors[0]}")
        return shown.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    finally:
        session.give_up_changes()
        window.close()


def with_palette(image: QImage) -> QImage:
    """In 256 colours, which makes the file a third of the size."""
    bits = image.constBits()
    assert bits is not None
    pixels = np.frombuffer(bits.asstring(image.sizeInBytes()), np.uint32)
    colours, counts = np.unique(pixels, return_counts=True)
    weights = np.sqrt(counts) / np.sqrt(counts).sum()
    sample = np.random.default_rng(0).choice(colours, _SAMPLED_COLOURS, p=weights)
    channels = sample.view(np.uint8).reshape(-1, 4).astype(np.float64)
    centres, _ = kmeans(channels, 256 - _EXACT_COLOURS, iter=1, seed=0)
    table = centres.round().astype(np.uint8).view(np.uint32).ravel().tolist()
    table += colours[np.argsort(counts)[-_EXACT_COLOURS:]].tolist()
    return image.convertToFormat(QImage.Format.Format_Indexed8, table)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(FIGURES)}; by default all")
    names = parser.parse_args().names or list(FIGURES)
    if unknown := set(names) - set(FIGURES):
        parser.error(f"there is no figure {unknown.pop()}; choose from {', '.join(FIGURES)}")
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["VELPICK_HOME"] = home
        for name in names:
            path = FOLDER / f"{name}.png"
            if not with_palette(draw(name)).save(str(path), "PNG", 0):
                raise SystemExit(f"Cannot write {path}.")
            print(f"{path}: {path.stat().st_size // 1024} kB")


if __name__ == "__main__":
    main()
