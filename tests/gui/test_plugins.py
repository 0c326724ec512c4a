from click.testing import CliRunner
from PyQt6.QtGui import QAction

from tests import plugins
from tests.seismic_files import line, write_segy
from velpick.cli.main import main
from velpick.core.analysis import MeasureChoice
from velpick.document.base.plugins import PLUGINS

plugin = plugins.plugin


def load(user, path, file_dialog):
    file_dialog.append(path)
    actions = user.project_window.toolbar.measure.menu().findChildren(QAction)
    next(action for action in actions if action.text().startswith("Load measures")).trigger()
    user.settle()


def test_a_plugin_is_followed_as_it_is_saved(plugin, user, file_dialog, tmp_path, qtbot):
    def save(old, new):
        with qtbot.waitCallback(timeout=20_000) as loaded:
            PLUGINS.changed.connect(loaded)
            plugin.write_text(plugins.EXAMPLE.replace(old, new), encoding="utf-8")
        PLUGINS.changed.disconnect(loaded)
        user.settle()

    user.open(write_segy(tmp_path / "line.sgy", line(folds=(24,))))
    load(user, plugin, file_dialog)
    panel = user.workspace.panel_model.result
    user.type("Gap", "4")
    assert panel.answered.choice == MeasureChoice("differential", (("gap", 4),))
    user.click(user.workspace.panel, 2030, 0.408)
    assert abs(user.picks[0][1] - 2000) < 20
    assert "differential" in user.workspace.inspector_model.a.value.curves

    before = panel.value.values.min()
    save("(far - near)", "(far - 0.5 * near)")
    assert panel.value.values.min() > 5 * before
    save("both = ", "both = missing + ")
    assert "line 13" in panel.problem
    assert "line 13" in user.workspace.inspector.captions[0].toolTip()
    save("def ", "deff ")
    assert "line 11" in user.notice

    save("gap", "step")
    assert (panel.answered.choice, user.notice) == (MeasureChoice("differential"), "")
    user.type("Step", "4")
    compare = user.switch_to("Compare").comparison
    compare.change_panel(choice=user.bench.measure)
    save("gap", "lag")
    assert compare.slots[0].panel.measure == "differential"


def test_a_project_keeps_a_measure_that_is_not_loaded(plugin, user, file_dialog, tmp_path):
    choice, path = MeasureChoice("differential", (("gap", 4),)), tmp_path / "line.velpick"
    user.open(write_segy(tmp_path / "line.sgy", line(folds=(24,))))
    user.bench.analyse("Change the measure", measure=choice)
    file_dialog.append(path)
    user.key("Ctrl+S")
    user.session.close_project()
    scanned = CliRunner().invoke(main, ["scan", str(path), "-o", str(tmp_path / "out.npz")])
    assert (scanned.exit_code, "with --plugin" in scanned.output) == (0, True)
    user.open(path)
    panel = user.workspace.panel_model.result
    assert panel.value.measure == "semblance"
    assert "“differential” is not loaded" in user.notice
    user.click(user.workspace.panel, 2000, 0.4)
    assert user.bench.project.analysis.measure == choice

    load(user, plugin, file_dialog)
    assert (panel.answered.choice, user.notice) == (choice, "")
