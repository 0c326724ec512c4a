"""Tables of statics, as velpick writes them and as people edit them."""

import pytest

from velpick.core.errors import SettingError
from velpick.core.statics import Statics
from velpick.workflows.tables.statics import export_statics, import_statics

PLACED = Statics(((0.0, 304.8, 0.0125), (67.056, 304.8, -0.003)), ((3.048, 0.0, 0.001),))
NUMBERED = Statics(((101.0, 0.0, 0.002),), ((7.0, 0.0, -0.004), (8.0, 0.0, 0.0)), (17, 233))


@pytest.mark.parametrize("name", ["s.csv", "s.xlsx"])
@pytest.mark.parametrize("statics", [PLACED, NUMBERED])
def test_a_table_comes_back_as_it_went_whatever_the_datas_unit(tmp_path, name, statics):
    export_statics(statics, tmp_path / name, "ft")
    assert import_statics(tmp_path / name, "m") == statics


def test_a_spreadsheets_table_is_read_in_the_datas_unit(tmp_path):
    (path := tmp_path / "s.csv").write_text("# mine\nStatic (s);Kind;X\n0,0125;Source;220\n")
    assert import_statics(path, "ft") == Statics(((67.056, 0.0, 0.0125),), ())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("cdp,time_ms,vrms_m_s\n1,100,1500\n", "needs the columns kind"),
        ("kind,x_m,y_m,static\nsource,1,2,3\n", "no unit"),
        ("kind,x_m,y_m,static_ms\n", "holds no statics"),
        ("kind,x_m,y_m,static_ms\nsource,1,2,3\nshot,2,2,3\n", "Line 3: the kind must be"),
        ("kind,x_m,y_m,static_ms\nsource,1,2,3\nsource,2,2,nan\n", "Line 3: the static 'nan'"),
        ("kind,x_m,y_m,static_ms\nsource,1,2,3\nsource,1,2,4\n", "Line 3: this source has another"),
        ("kind,x_m,y_m,static_s\nsource,1,2,12\n", "Check their unit"),
        ("kind,byte,station,static_ms\nsource,9,1,2\nsource,17,2,2\n", "one header word"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(tmp_path, text, cause):
    (path := tmp_path / "s.csv").write_text(text)
    with pytest.raises(SettingError, match=f"Cannot read statics from .*{cause}"):
        import_statics(path, "m")
