"""The names in a QTI 2.1 package that the writers and the readers share."""

from lxml.builder import ElementMaker

from sphinx_testform.exchange.safe_xml import Element

# XML namespaces
QTI = "http://www.imsglobal.org/xsd/imsqti_v2p1"
PACKAGING = "http://www.imsglobal.org/xsd/imscp_v1p1"
LOM = "http://ltsc.ieee.org/xsd/LOM"
XML = "http://www.w3.org/XML/1998/namespace"
MATHML = "http://www.w3.org/1998/Math/MathML"
XSI = "http://www.w3.org/2001/XMLSchema-instance"

# Files of a package
MANIFEST = "imsmanifest.xml"
STYLE_SHEET = "style.css"

# The `toolName` of each item and test that we write.
TOOL = "sphinx-testform"

# The classes that say what an element holds, so that an import can take an item apart again.
CLASS = "testform-"
STIMULUS_CLASS = CLASS + "stimulus"
INSTRUCTIONS_CLASS = CLASS + "instructions"
PAGE_CLASS = CLASS + "page"
PART_CLASS = CLASS + "part"
GAPS_CLASS = CLASS + "gaps"
BLANK_CLASS = CLASS + "gap"
LABEL_CLASS = CLASS + "label"

# The start of the identifiers that are not an item's. TAO wants each to start with a letter.
PACKAGE_PREFIX = "testform-"
# An option's identifier is this and its letter in the bank, as in `option_B`.
CHOICE_PREFIX = "option_"

# The maker of QTI elements: `Q.p("text")` is a <p>.
Q = ElementMaker(namespace=QTI, nsmap={None: QTI, "xsi": XSI})
# The attribute that gives the schema of a root element.
QTI_SCHEMA = {
    f"{{{XSI}}}schemaLocation": f"{QTI} http://www.imsglobal.org/xsd/qti/qtiv2p1/imsqti_v2p1.xsd"
}


def is_our_export(root: Element) -> bool:
    """Whether this extension wrote the item or test."""
    return bool(root.get("toolName") == TOOL)


def name_section(number: int) -> str:
    """The identifier of a section, counted from 1."""
    return f"{PACKAGE_PREFIX}section-{number}"


def name_score(response: str) -> str:
    """The outcome that holds the points for a response: SCORE_2 for RESPONSE_2."""
    return response.replace("RESPONSE", "SCORE")
