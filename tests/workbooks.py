"""Workbooks as a spreadsheet program saves them."""

from openpyxl import Workbook


def write_workbook(path, sheets, hidden=()):
    """`sheets` has the rows of each sheet, by its name."""
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path
