"""An xlsx workbook, by calamine, which is ten times as fast as openpyxl.

Calamine drops errors, formats and what is hidden. So the cells that it would misread are first
rewritten as text, and the rest is looked up in the sheet's XML.
"""

import io
import re
from pathlib import PurePosixPath
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

from dripkit.files.stage2_cells.numbers import UNSAVED, Cell
from dripkit.files.stage2_cells.workbooks.page import (
    BUILT_IN_FORMATS,
    Page,
    column_index,
    look_of,
    refuse_far,
    shown,
)

_FILLED_CELL = re.compile(rb'<c [^>]*?\br="([A-Z]+)(\d+)"[^>/]*>')
# Past column Z or row 699,999. A sheet with no such cell is small enough, and is not measured.
_FAR_CELL = re.compile(rb' r="[A-Z](?:[A-Z]|[7-9]\d{5}|\d{7})')
_MERGED = re.compile(rb'<mergeCell [^>]*?ref="([A-Z]+)(\d+):([A-Z]+)(\d+)"')
_HIDDEN = rb'(?=[^>]* (?:hidden="(?:1|true)"|(?:ht|width)="0(?:\.0*)?"))'
_HIDDEN_ROW = re.compile(rb"<row" + _HIDDEN + rb'[^>]* r="(\d+)"')
_HIDDEN_COLUMNS = re.compile(rb"<col" + _HIDDEN + rb'(?=[^>]* min="(\d+)")[^>]* max="(\d+)"')
_ATTRIBUTE = re.compile(rb' (\w+)="([^"]*)"')
_VALUE = re.compile(rb"<v(?: [^>]*)?>([^<]+)<")


def read(archive: ZipFile) -> list[Page]:
    from python_calamine import CalamineWorkbook

    parts = {name: archive.read(name) for name in archive.namelist()}
    by_name = {PurePosixPath(name).name.lower(): name for name in parts}
    book = fromstring(parts[by_name["workbook.xml"]])
    links = {link.get("Id"): link for link in fromstring(parts[by_name["workbook.xml.rels"]])}
    looks = _looks(parts[by_name["styles.xml"]]) if "styles.xml" in by_name else {}
    settings = {name: value in ("1", "true") for tag in book for name, value in tag.items()}

    pages = []
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        link = links[next(value for name, value in sheet.items() if name.endswith("}id"))]
        if link.attrib["Type"].endswith("/worksheet"):
            part = by_name[PurePosixPath(link.attrib["Target"]).name.lower()]
            xml = _without_prefix(parts[part])
            pages.append(_page(sheet.attrib["name"], sheet.get("state", "visible"), xml))
            parts[part] = _spell_out(xml, looks, settings)

    with ZipFile(rewritten := io.BytesIO(), "w") as copy:
        for name, content in parts.items():
            copy.writestr(name, content)
    rewritten.seek(0)
    values = CalamineWorkbook.from_filelike(rewritten)
    for page in pages:
        rows = values.get_sheet_by_name(page.name).to_python(skip_empty_area=False)
        page.rows = [[c if isinstance(c, (str, float)) else _as_cell(c) for c in r] for r in rows]
    return pages


def _as_cell(value: object) -> Cell:
    return float(value) if type(value) is int else str(value)


def _without_prefix(xml: bytes) -> bytes:
    """Some programs write <x:c> for <c>."""
    prefix = re.search(rb"<(\w+:)worksheet\b", xml[:2000])
    return re.sub(rb"(</?)" + prefix[1], rb"\1", xml) if prefix else xml


def _looks(styles: bytes) -> dict[bytes, str]:
    """By the number of each cell style that does not show a plain number."""
    root = fromstring(styles)
    codes = BUILT_IN_FORMATS | {
        int(custom.attrib["numFmtId"]): custom.get("formatCode", "")
        for custom in root.iterfind("{*}numFmts/{*}numFmt")
    }
    return {
        b"%d" % number: look
        for number, style in enumerate(root.iterfind("{*}cellXfs/{*}xf"))
        if (look := look_of(codes.get(int(style.get("numFmtId", 0)), "")))
    }


def _page(name: str, state: str, xml: bytes) -> Page:
    if _FAR_CELL.search(xml) and (cells := _FILLED_CELL.findall(xml)):
        columns = max(column_index(letters.decode()) for letters in {c for c, _ in cells}) + 1
        refuse_far(columns, max(int(row) for _, row in cells))
    page = Page(name, [], hidden=state != "visible")
    page.hidden_rows = {int(row) - 1 for row in _HIDDEN_ROW.findall(xml)}
    for first, last in _HIDDEN_COLUMNS.findall(xml):
        page.hidden_columns.update(range(int(first) - 1, min(int(last), 2**14)))
    for left, top, right, bottom in _MERGED.findall(xml):
        across = range(column_index(left.decode()), column_index(right.decode()) + 1)
        page.merged.append((range(int(top) - 1, int(bottom)), across))
    return page


def _spell_out(xml: bytes, looks: dict[bytes, str], settings: dict[str, bool]) -> bytes:
    """Errors, formulas without a result, percentages, dates and durations, as text cells."""

    def rewrite(cell: re.Match[bytes]) -> bytes:
        attributes = dict(_ATTRIBUTE.findall(cell[1]))
        kind, look = attributes.get(b"t", b"n"), looks.get(attributes.get(b"s", b"0"))
        value = found[1] if (found := _VALUE.search(cell[2])) else b""
        # Programs that cannot calculate save no result, or a 0 and a request to recalculate.
        unsaved = not value or (value == b"0" and settings.get("fullCalcOnLoad"))
        if kind == b"e":
            text = value or b"#N/A"
        elif kind == b"n" and unsaved and b"<f" in cell[2]:
            text = UNSAVED.encode()
        elif kind == b"n" and value and look:
            text = str(
                shown(float(value), look, 1904 if settings.get("date1904") else 1900)
            ).encode()
        else:
            return cell[0]
        place = b' r="%s"' % attributes[b"r"] if b"r" in attributes else b""
        return b'<c%s t="str"><v>%s</v></c>' % (place, text)

    styled = b"|".join(looks) or b"none"
    no_result = rb"[^>]*>\s*<f[^>]*(?:/>|>[^<]*</f>)\s*(?!\s|<v>(?!0?<))"
    suspect = rb'(?=[^>]* (?:t="e"|s="(?:%s)")|%s)' % (styled, no_result)
    return re.sub(rb"(?s)<c(?=[ >])" + suspect + rb"([^>]*)(?<!/)>(.*?)</c>", rewrite, xml)
