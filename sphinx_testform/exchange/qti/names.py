"""The names that the packages we write and the reader agree on."""

QTI = "http://www.imsglobal.org/xsd/imsqti_v2p1"
PACKAGING = "http://www.imsglobal.org/xsd/imscp_v1p1"
LOM = "http://ltsc.ieee.org/xsd/LOM"
XML = "http://www.w3.org/XML/1998/namespace"
XSI = "http://www.w3.org/2001/XMLSchema-instance"

MANIFEST = "imsmanifest.xml"
STYLE_SHEET = "style.css"
TOOL = "sphinx-testform"
STIMULUS_CLASS = "testform-stimulus"
INSTRUCTIONS_CLASS = "testform-instructions"
CHOICE_PREFIX = "option_"
