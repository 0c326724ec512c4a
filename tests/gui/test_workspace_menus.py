import subprocess
import sys

from velpick.core.analysis import ScanOptions
from velpick.core.messages import Message

_LOADED = """
import sys
from velpick.gui.shell.launch import make_window, wait_until_idle

window = make_window(temporary=True)
window.show()
print("numba" in sys.modules)
window.files.open_model("single-event")
wait_until_idle(window.session)
print(*sorted(name for name in sys.modules if name.endswith(".workspace")))
window.close()
"""


def test_the_menus_load_no_workspace_and_the_window_no_compiler():
    run = subprocess.run(
        [sys.executable, "-c", _LOADED], capture_output=True, text=True, check=True
    )
    assert run.stdout.split() == [
        "False",
        "velpick.gui.pick.workspace",
        "velpick.gui.plot.workspace",
    ]


def test_a_plot_names_a_setting_by_its_label(demo):
    panel = demo.workspace.panel
    panel.show_message(Message("Raise {stretch}.", ScanOptions))
    assert panel._message == "Raise “Stretch mute”."
