"""A sheet that is wider than any spreadsheet writes is refused before its layout is sought."""

import io
import zipfile

import openpyxl

import checker

SPEC = """
component c { material = aisi_4340 }
loading l { stress = history("f.xlsx", unit = MPa) }
criterion k { require life >= 1 }
check c under l against k
"""


def test_a_cell_beyond_the_last_column(tmp_path, monkeypatch):
    made = openpyxl.Workbook()
    made.active.append([1, 2])
    made.save(data := io.BytesIO())
    with zipfile.ZipFile(data) as old, zipfile.ZipFile(tmp_path / "f.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'r="B1"', b'r="AAAA1"'))
    monkeypatch.delattr("checker.readers.binary.workbook.find_layout")
    record = checker.check_text(SPEC, path=tmp_path / "spec.fat")
    assert f"it has {26**3 + 26**2 + 26 + 1} columns" in record.diagnostics[0].message
