"""Install velpick as its users do, outside the checkout, and run it there.

By default from a wheel built here; with --git, from the checkout's last commit by its git URL.
Then numba is replaced by the oldest release that velpick allows, and some kernels are run on it.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# The oldest numba has no wheels for later versions.
OLDEST_NUMBA_PYTHON = (3, 13)

# Between them, these kernels use every kind of pointer access in compute/kernels/simd.py.
KERNEL_CHECK = """
import numba, numpy as np, velpick
from velpick.compute.crs.kernels import follow_operators, padding

offsets, times = np.arange(50.0, 1250, 50), 0.004 * np.arange(400)
data = np.exp(-(((times - np.hypot(1, offsets[:, None] / 2000)) / 0.02) ** 2)).astype("f4")
gather = velpick.Gather(data, offsets, 0.004)
panel = velpick.scan(gather, [1800, 2000, 2200])
assert panel.values[250].argmax() == 1 and panel.values[250, 1] > 0.99, panel.values[250]
trace = velpick.stack(velpick.nmo(gather, velpick.VelocityFunction([1], [2000])))
assert abs(trace[250] - 1) < 0.01, trace[250]

table = np.array([(0, x, x, 0, times[-1]) for x in offsets], "f4")
operator, crs = np.array([0, 0, 2000.0**-2], "f4").reshape(3, 1, 1), np.empty((3, 1, 1), "f4")
padded, t0 = np.pad(data, ((0, 0), (padding(2),) * 2)), np.ones(1, "f4")
follow_operators(padded, table, 0.0, 0.004, 2, t0, 2000 * t0, operator, crs)
assert crs[0] > 0.99, crs
print("The kernels work on numba", numba.__version__)
"""


def oldest_numba() -> str:
    """A requirement for the last patch release of the lower bound in pyproject.toml."""
    [version] = re.findall(r'"numba>=(\d+\.\d+)', (ROOT / "pyproject.toml").read_text("utf-8"))
    return f"numba=={version}.*"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--git", action="store_true", help="install from the git URL")
    parser.add_argument("files", nargs="*", type=Path, help="seismic files to pick and show")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
        environment["VELPICK_HOME"] = str(folder / "home")

        def run(*command: str | Path) -> None:
            print(" ".join(Path(part).name for part in command), flush=True)
            subprocess.run(command, cwd=folder, env=environment, check=True)

        programs = folder / "clean" / ("Scripts" if os.name == "nt" else "bin")
        pip = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")
        source: str | Path = f"git+{ROOT.as_uri()}"
        if not options.git:
            run(*pip, "wheel", "--no-deps", ROOT)
            [source] = folder.glob("*.whl")
        run(sys.executable, "-m", "venv", "--without-pip", "clean")
        run(*pip, "--python", folder / "clean", "install", source)

        velpick = programs / "velpick"
        run(velpick, "--demo", "--screenshot", "demo.png")
        run(velpick, "synth", "seven-events", "-o", "gather.sgy")
        run(programs / "velpick-window", "gather.sgy", "--screenshot", "gather.png")
        print((folder / "home" / "data" / "velpick.log").read_text("utf-8"), end="")
        for file in options.files:
            run(velpick, "pick", file.resolve(), "-o", "picks.csv")
            run(velpick, file.resolve(), "--picks", "picks.csv", "--screenshot", "file.png")

        if sys.version_info[:2] <= OLDEST_NUMBA_PYTHON:
            # With the source named again, pip keeps numpy and scipy compatible with each other.
            install = (*pip, "--python", folder / "clean", "install", "--no-compile")
            run(*install, source, oldest_numba())
            (folder / "check_kernels.py").write_text(KERNEL_CHECK)
            run(programs / "python", "check_kernels.py")
        else:
            print("The oldest numba is not checked: it does not support this Python.")
    print("The installed program works.")


if __name__ == "__main__":
    main()
