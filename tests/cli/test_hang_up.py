import signal

import pytest
from click.testing import CliRunner

from velpick.cli.main import main
from velpick.io.seismic.writer import SeismicWriter

pytestmark = pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="needs SIGHUP")


@pytest.mark.parametrize(("handler", "status"), [(signal.SIG_DFL, 130), (signal.SIG_IGN, 0)])
def test_a_closed_terminal_leaves_no_partial_file_and_nohup_is_honoured(
    tmp_path, monkeypatch, handler, status
):
    monkeypatch.setattr(SeismicWriter, "write", lambda *_: signal.raise_signal(signal.SIGHUP))
    before = signal.signal(signal.SIGHUP, handler)
    try:
        result = CliRunner().invoke(main, ["synth", "single-event", "-o", str(tmp_path / "a.sgy")])
    finally:
        after = signal.signal(signal.SIGHUP, before)
    assert (result.exit_code, after) == (status, handler)
    assert bool(list(tmp_path.iterdir())) == (status == 0)
