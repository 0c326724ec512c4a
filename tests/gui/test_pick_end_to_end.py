"""From opening a file to a table that is read back, by mouse and keys alone."""

import numpy as np
import pytest
from click.testing import CliRunner

import velpick
from velpick.cli.main import main


def flatness(user, times):
    """Mean semblance of the gather on show in the NMO view, around some times."""
    gather = user.workspace.nmo_model.result.value.gather
    scores = []
    for time in times:
        rows = gather.axis.rows(time - 0.024, time + 0.024)
        block = gather.data[:, rows.start : rows.stop].astype(float)
        live = np.count_nonzero(block.any(axis=1))
        scores.append((block.sum(axis=0) ** 2).sum() / (live * (block**2).sum()))
    return np.mean(scores)


def pick_and_export(user, cdp, wanted, side, file_dialog, table):
    user.type("CDP", str(cdp))
    times = [time for time, _ in wanted]
    before = flatness(user, times)
    for time, velocity in wanted:
        user.click(user.workspace.panel, velocity * side, time)

    picked = user.picks
    assert [v for _, v in picked] == pytest.approx([v for _, v in wanted], rel=0.02)
    assert [t for t, _ in picked] == pytest.approx(times, abs=user.bench.period)
    assert flatness(user, times) > 2 * before

    user.key("Ctrl+Z")
    assert user.picks == picked[:-1]
    user.key("Ctrl+Z", "Ctrl+Z")
    assert user.picks == []
    user.key(*["Ctrl+Shift+Z"] * 3)
    assert user.picks == picked

    file_dialog.append(table)
    user.answer("Export…")
    user.key("Ctrl+E")
    function = velpick.read_picks(table, units="m")[cdp]
    assert function.times == pytest.approx([t for t, _ in picked], abs=1e-9)
    assert function.velocities == pytest.approx([v for _, v in picked], abs=1e-6)


@pytest.mark.parametrize("side", [0.97, 1.03])
def test_field_gather(user, test_data, file_dialog, tmp_path, side):
    path = test_data / "picks" / "su_cdp601_line_NmoStack.par"
    published = velpick.read_picks(path, units="m")[601]
    wanted = [(time, published(time)) for time in (0.69, 2.18, 3.46)]
    file_dialog.append(test_data / "field" / "cdp601to610_ibm.sgy")
    user.press("Open…")
    pick_and_export(user, 601, wanted, side, file_dialog, tmp_path / "picks.csv")


@pytest.mark.parametrize("side", [0.97, 1.03])
def test_synthetic_gather(user, file_dialog, tmp_path, side):
    path = tmp_path / "line.sgy"
    assert CliRunner().invoke(main, ["synth", "demo", "-o", str(path)]).exit_code == 0
    cdp = 1020
    truth = velpick.read_picks(tmp_path / "line_true_picks.csv")[cdp]
    wanted = [(pick.time, pick.velocity) for pick in truth.picks[2::5][:3]]
    file_dialog.append(path)
    user.key("Ctrl+O")
    pick_and_export(user, cdp, wanted, side, file_dialog, tmp_path / "picks.csv")


@pytest.mark.parametrize("side", [0.97, 1.03])
def test_noisy_synthetic_gather(user, file_dialog, tmp_path, side):
    path = tmp_path / "gather.sgy"
    assert CliRunner().invoke(main, ["synth", "seven-events", "-o", str(path)]).exit_code == 0
    [(cdp, truth)] = velpick.read_picks(tmp_path / "gather_true_picks.csv").items()
    wanted = [(pick.time, pick.velocity) for pick in truth.picks[::3]]
    file_dialog.append(path)
    user.key("Ctrl+O")
    pick_and_export(user, cdp, wanted, side, file_dialog, tmp_path / "picks.csv")
