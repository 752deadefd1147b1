"""Small pieces of WordprocessingML. Text reaches the file only through `text_xml` and `attribute`.

python-docx has no call for tracked changes, fields or bookmarks, and takes many seconds over a large table. So the
parts are written as XML, and python-docx packs them.
"""

from xml.sax.saxutils import escape, quoteattr

from graybox_guides.documents.blocks import visible

_NAMESPACES = {
    "w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main",
    "r": "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
    "wp": "http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing",
    "a": "http://schemas.openxmlformats.org/drawingml/2006/main",
    "pic": "http://schemas.openxmlformats.org/drawingml/2006/picture",
    "v": "urn:schemas-microsoft-com:vml",
    "o": "urn:schemas-microsoft-com:office:office",
}
_EMUS_A_POINT = 12_700
_TEXT_SHAPE = (
    '<v:shapetype id="_x0000_t136" o:spt="136" coordsize="21600,21600" path="m,l21600,m,21600l21600,21600e">'
    '<v:path textpathok="t"/><v:textpath on="t" fitshape="t"/></v:shapetype>'
)

TAB = "<w:r><w:tab/></w:r>"


def part_xml(root: str, content: str) -> bytes:
    namespaces = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in _NAMESPACES.items())
    return (
        f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<w:{root} {namespaces}>{content}</w:{root}>'.encode()
    )


def attribute(value: str) -> str:
    """With its quotes."""
    return quoteattr(visible(value))


def text_xml(words: str, *, is_deleted: bool = False) -> str:
    tag = "w:delText" if is_deleted else "w:t"
    lines = escape(visible(words)).split("\n")
    return "<w:br/>".join(f'<{tag} xml:space="preserve">{line}</{tag}>' if line else "" for line in lines)


def plain_run(words: str) -> str:
    return f"<w:r>{text_xml(words)}</w:r>"


def paragraph_xml(style: str, content: str, properties: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{content}</w:p>'


def field_start(instruction: str) -> str:
    """`instruction` is always ours, and never a guide's text."""
    code = f'<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
    return f"{_field_mark('begin')}{code}{_field_mark('separate')}"


def field_end() -> str:
    return _field_mark("end")


def field(instruction: str, shown: str = "") -> str:
    return field_start(instruction) + plain_run(shown) + field_end()


def drawing(relation: str, number: int, description: str, width: float, height: float) -> str:
    size = f'cx="{round(width * _EMUS_A_POINT)}" cy="{round(height * _EMUS_A_POINT)}"'
    names = f'id="{number}" name="Picture {number}"'
    return (
        '<w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0">'
        f"<wp:extent {size}/><wp:docPr {names} descr={attribute(description)}/>"
        f'<a:graphic><a:graphicData uri="{_NAMESPACES["pic"]}"><pic:pic>'
        f"<pic:nvPicPr><pic:cNvPr {names}/><pic:cNvPicPr/></pic:nvPicPr>"
        f'<pic:blipFill><a:blip r:embed="{relation}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
        f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"/></pic:spPr>'
        "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing>"
    )


def watermark(words: str) -> str:
    """Word knows a watermark by this shape's id, so that Design > Watermark can remove it."""
    style = (
        "position:absolute;margin-left:0;margin-top:0;width:460pt;height:130pt;rotation:315;z-index:-251654144;"
        "mso-position-horizontal:center;mso-position-horizontal-relative:margin;"
        "mso-position-vertical:center;mso-position-vertical-relative:margin"
    )
    return (
        f'<w:r><w:pict>{_TEXT_SHAPE}<v:shape id="PowerPlusWaterMarkObject1" type="#_x0000_t136" style="{style}" '
        'o:allowincell="f" fillcolor="#b3261e" stroked="f">'
        f'<v:fill opacity=".15"/><v:textpath style="font-family:Calibri;font-size:1pt" string={attribute(words)}/>'
        "</v:shape></w:pict></w:r>"
    )


def _field_mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'
