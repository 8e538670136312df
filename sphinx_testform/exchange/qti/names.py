"""The names that the packages we write and the reader agree on."""

from lxml.builder import ElementMaker

QTI = "http://www.imsglobal.org/xsd/imsqti_v2p1"
PACKAGING = "http://www.imsglobal.org/xsd/imscp_v1p1"
LOM = "http://ltsc.ieee.org/xsd/LOM"
XML = "http://www.w3.org/XML/1998/namespace"
MATHML = "http://www.w3.org/1998/Math/MathML"
XSI = "http://www.w3.org/2001/XMLSchema-instance"

MANIFEST = "imsmanifest.xml"
STYLE_SHEET = "style.css"
TOOL = "sphinx-testform"
CLASS = "testform-"
STIMULUS_CLASS = CLASS + "stimulus"
INSTRUCTIONS_CLASS = CLASS + "instructions"
PAGE_CLASS = CLASS + "page"
PART_CLASS = CLASS + "part"
GAPS_CLASS = CLASS + "gaps"
BLANK_CLASS = CLASS + "gap"
LABEL_CLASS = CLASS + "label"
CHOICE_PREFIX = "option_"

Q = ElementMaker(namespace=QTI, nsmap={None: QTI, "xsi": XSI})
QTI_SCHEMA = {
    f"{{{XSI}}}schemaLocation": f"{QTI} http://www.imsglobal.org/xsd/qti/qtiv2p1/imsqti_v2p1.xsd"
}


def score_of(response: str) -> str:
    """The outcome that holds the points for a response: SCORE_2 for RESPONSE_2."""
    return response.replace("RESPONSE", "SCORE")
