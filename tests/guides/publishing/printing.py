"""Read the text back out of each format, as its reader would get it."""

import base64
import html
import io
import re
import zipfile

from lxml import etree
from PIL import Image
from pypdfium2 import PdfDocument

from graybox_guides.documents.html import Frame, document_html
from graybox_guides.documents.pdf import document_pdf
from graybox_guides.documents.word import document_docx

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"


def picture_bytes(colour="navy", size=(60, 20), kind="PNG"):
    Image.new("RGB", size, colour).save(file := io.BytesIO(), kind)
    return file.getvalue()


GUIDE = f"""guide lake "Lake enrollment"
  version "2.0"
  transaction 814 in X12 004010
  publisher "The Lake working group"
  contact "edi@example.org"
  logo mark
  revision "1.0", dated 2001-08: "First issued."
  revision "2.0", dated 2003-03-21: "Billing was added."

context state "the state"
  value md "Maryland"
  value nj "New Jersey"
  value pa "Pennsylvania"

section billing "Billing options"
  > Choose **one** for [the account](#REF*12), as [the rule](#account) and [the site](https://example.org/a) say.
  >
  > ### The matrix
  >
  > | Option | Who bills |
  > | --- | --- |
  > | LDC | The utility |
  > | DUAL | Each party |
  >
  > 3. Send REF*12 and REF*45.
  > 4. Wait.
  >    - Two days at most.
  >
  > ![The flow](mark)

closing section maryland "Maryland notes" when state is md
  > Send a contract date.

picture mark "A blue bar"
  > {base64.b64encode(picture_bytes()).decode()}

segment BGN "Beginning", required
  BGN01 "Purpose", required
    code 11 "Response"
    code 13 "Request"
      note "Sent by the supplier."

loop LIN "Service", required
  situation request "a request": ASI01 is 7
  situation accept "an accept": ASI01 is WQ
  situation reject "a reject": ASI01 is U

  segment ASI "Action", required
    ASI01 "Action", required
      code 7 "Request"
      code WQ "Accept"
      code U "Reject"

  segment REF*12 "Account number"
    purpose "To name the account."
    semantic note "REF02 is as billed."
    note "Keep *REF*12* | as_it_is_ # here."
    note "Ten digits." when state is md
    note "Nine digits." unless state is md
    rule account: required on request or accept unless state is nj, otherwise not used
    rule returned: required on reject when the request's REF*12 is sent
    REF02 "Account number", required
"""


def squeezed(text):
    return re.sub(r"[\s\u200b]", "", text)


def page_of(document):
    return document_html(document, Frame("", []))


def html_text(document):
    return squeezed(html.unescape(re.sub("<[^>]*>", "", page_of(document).partition("<main")[2])))


def pdf_pages(pdf, *, margin=0):
    """`margin` leaves out the running head and foot, which may fall in the middle of a sentence."""
    pages = [(page.get_textpage(), page.get_height()) for page in PdfDocument(pdf)]
    # PDFium gives a hyphen at the end of a line as a control character.
    return [
        squeezed(text.get_text_bounded(bottom=margin, top=top - margin)).replace("\x02", "-") for text, top in pages
    ]


def pdf_text(document):
    return "".join(pdf_pages(document_pdf(document), margin=56))


def word_part(docx, name="document"):
    return etree.fromstring(zipfile.ZipFile(io.BytesIO(docx)).read(f"word/{name}.xml"))


def docx_text(document):
    return squeezed("".join(text.text for text in word_part(document_docx(document)).iter(f"{W}t")))


READERS = {"html": html_text, "pdf": pdf_text, "docx": docx_text}
