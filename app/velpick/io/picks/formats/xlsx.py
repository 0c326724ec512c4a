"""The Excel pick table: the CSV table's cells, which `workbook` takes from and puts into a file."""

from dataclasses import replace

from velpick.io.picks.formats.csv import CSV

XLSX = replace(
    CSV, name="xlsx", label="Excel workbook", recognises=lambda _: False, suffixes=(".xlsx",)
)
