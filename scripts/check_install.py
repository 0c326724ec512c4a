"""Install velpick as its users do, outside the checkout, and run it there.

By default from a wheel built here; with --git, from the checkout's last commit by its git URL.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--git", action="store_true", help="install from the git URL")
    parser.add_argument("files", nargs="*", type=Path, help="seismic files to open as well")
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
        for file in ("gather.sgy", *(path.resolve() for path in options.files)):
            run(velpick, file, "--screenshot", "file.png")
    print("The installed program works.")


if __name__ == "__main__":
    main()
