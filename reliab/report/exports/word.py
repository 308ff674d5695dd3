"""A calibration's paper as a Word document. It is converted from the page, so that the two always agree."""

import base64
import io
import re
import warnings
from collections.abc import Mapping
from typing import Any

import docx
import lxml.html
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm, Pt, RGBColor

from reliab.errors import InputError
from reliab.report import page, summary
from reliab.report.figures.drawing import Image, saved
from reliab.report.layout import column_widths
from reliab.report.tables import Tables

_TEXT_WIDTH = 170  # mm, of an A4 page
_LINE = 100  # characters of a table across it
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_HEADINGS = {"h1": "Title", "h2": "Heading 1", "h3": "Heading 2", "li": "List Bullet", "figcaption": "Caption"}
_BY_CLASS = {
    "caption": "Caption",
    "aside": "Aside",
    "equation": "Equation",
    "byline": "Subtitle",
    "heading": "Heading 2",
}
_RULES = "".join(
    f'<w:{side} w:val="single" w:sz="{size}" w:color="{colour}"/>'
    for side, size, colour in (("top", 8, "000000"), ("bottom", 8, "000000"), ("insideH", 2, "CCCCCC"))
)
_MARGINS = '<w:left w:w="50" w:type="dxa"/><w:right w:w="50" w:type="dxa"/>'


def _picture(figure: Any, caption: str) -> Image:
    with warnings.catch_warnings(record=True) as raised:
        warnings.filterwarnings("always", "Glyph .* missing")
        data = saved(figure, "png")
    boxes = " Letters that the figure's font lacks show as boxes." * any(
        "Glyph" in str(each.message) for each in raised
    )
    return Image(address=base64.b64encode(data).decode(), caption=caption + boxes)


def paper_as_word(tables: Tables, provenance: Mapping[str, Any]) -> bytes:
    if not page.is_paper(tables):
        raise InputError("only the paper of a calibration is written as Word. For other results, print the report.")
    document, file = _empty_document(), io.BytesIO()
    properties = document.core_properties
    properties.title, properties.author = (
        _NOT_XML.sub(" ", each)[:255] for each in (tables.study.get("title", ""), summary.byline(tables))
    )
    properties.comments = properties.last_modified_by = ""
    text = _NOT_XML.sub(" ", page.render(tables, provenance, _picture))
    _add(document, lxml.html.document_fromstring(text, lxml.html.HTMLParser(huge_tree=True)).body)
    document.save(file)
    return file.getvalue()


def _empty_document() -> Any:
    document: Any = docx.Document()
    section, styles = document.sections[0], document.styles
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(20)
    styles["Normal"].font.name, styles["Normal"].paragraph_format.space_after = "Times New Roman", Pt(6)
    for name in ("Aside", "Equation", "Table Text"):
        styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
    for name, size in {"Normal": 11, "Title": 18, "Aside": 9, "Table Text": 8}.items():
        styles[name].font.size = Pt(size)
    for name in ("Title", "Subtitle", "Heading 1", "Heading 2", "Caption"):
        styles[name].font.color.rgb = RGBColor(0, 0, 0)
    styles["Caption"].font.bold, styles["Caption"].paragraph_format.space_before = False, Pt(6)
    cell, equation = styles["Table Text"].paragraph_format, styles["Equation"].paragraph_format
    cell.space_before, cell.space_after, cell.line_spacing = Pt(1), Pt(1), 1.0
    equation.left_indent = Mm(10)
    equation.tab_stops.add_tab_stop(Mm(_TEXT_WIDTH), WD_TAB_ALIGNMENT.RIGHT)
    footer = section.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    footer._p.append(parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'))
    return document


def _add(document: Any, element: Any) -> None:
    if element.tag == "table":
        _add_table(document, element)
    elif element.tag == "img":
        picture = document.add_picture(io.BytesIO(base64.b64decode(element.get("src"))), width=Mm(_TEXT_WIDTH))
        picture._inline.docPr.set("descr", element.get("alt"))
        document.paragraphs[-1].paragraph_format.keep_with_next = True
    elif element.tag in ("p", *_HEADINGS):
        paragraph = document.add_paragraph(style=_HEADINGS.get(element.tag) or _BY_CLASS.get(element.get("class")))
        if element.get("class") == "equation":
            element[0].tail = "\t"
        paragraph.paragraph_format.keep_with_next = element.get("class") == "caption" or None
        _write(paragraph, element)
    elif element.tag != "style":
        for child in element.iterchildren("*"):
            _add(document, child)


def _write(paragraph: Any, element: Any, tags: frozenset[str] = frozenset()) -> None:
    """Add the text of an element, in the styles of the `tags` around it and of its own."""

    def run(text: str | None) -> None:
        if text:
            font = paragraph.add_run(text.replace("\n", " ")).font
            font.bold, font.italic = bool(own & {"b", "th"}) or None, "i" in own or None
            font.subscript, font.name = "sub" in own or None, "Courier New" if "code" in own else None

    own = tags | {element.tag}
    run(element.text)
    for child in element:
        _write(paragraph, child, own)
        run(child.tail)


def _add_table(document: Any, element: Any) -> None:
    rows = [list(row) for row in element.iter("tr")]
    count = max(map(len, rows))
    texts = [[cell.text_content() for cell in row] for row in rows if len(row) == count]
    has_header = rows[0][0].tag == "th"
    widths = column_widths(texts[0] if has_header else [""] * count, texts[has_header:], _LINE)
    table, style = document.add_table(0, count), document.styles["Table Text"].style_id
    table.autofit = False
    table._tbl.tblPr.insert_element_before(
        parse_xml(f"<w:tblBorders {nsdecls('w')}>{_RULES}</w:tblBorders>"), "w:tblLayout"
    )
    table._tbl.tblPr.insert_element_before(
        parse_xml(f"<w:tblCellMar {nsdecls('w')}>{_MARGINS}</w:tblCellMar>"), "w:tblLook"
    )
    for column, width in zip(table.columns, widths):
        column.width = Mm(width * _TEXT_WIDTH)
    for number, given in enumerate(rows):
        row = table.add_row()
        for flag in ("w:cantSplit", *["w:tblHeader"] * (has_header and not number)):
            row._tr.get_or_add_trPr().append(OxmlElement(flag))
        cells = row.cells if len(given) == count else [row.cells[0].merge(row.cells[-1])]
        for cell, source in zip(cells, given):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style  # by its name, the style would be looked up for every cell
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if source.get("class") == "number" else None
            paragraph.paragraph_format.keep_with_next = source.tag == "th" or None
            _write(paragraph, source)
    document.add_paragraph(style="Table Text")  # Word would join two tables that touch
