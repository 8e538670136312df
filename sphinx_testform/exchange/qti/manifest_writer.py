"""A package's manifest, which also carries each item's parameters and attributes."""

from collections.abc import Iterable

from lxml.builder import ElementMaker

from sphinx_testform.bank.columns.headers import OPTION_COLUMNS
from sphinx_testform.exchange.qti import names
from sphinx_testform.exchange.safe_xml import Element
from sphinx_testform.items.bank import STIMULUS_PREFIX, Bank
from sphinx_testform.items.item import Item

_C = ElementMaker(namespace=names.PACKAGING, nsmap={None: names.PACKAGING, "xsi": names.XSI})
_L = ElementMaker(namespace=names.LOM, nsmap={"lom": names.LOM})
_IN_THE_ITEM = frozenset({"id", "stem", "key", "rationale", "stimulus", *OPTION_COLUMNS})
_SCHEMA = f"{names.PACKAGING} http://www.imsglobal.org/xsd/qti/qtiv2p1/qtiv2p1_imscpv1p2_v1p0.xsd"


def manifest_element(identifier: str, resources: Iterable[Element]) -> Element:
    return _C.manifest(
        {"identifier": identifier, f"{{{names.XSI}}}schemaLocation": _SCHEMA},
        _C.metadata(_C.schema("QTIv2.1 Package"), _C.schemaversion("1.0.0")),
        _C.organizations(),
        _C.resources(*resources),
    )


def resource(kind: str, identifier: str, file: str, root: Element, *more: Element) -> Element:
    """Lists the file, and those that its `root` element refers to."""
    sources = [image.get("src") for image in root.iter("{*}img")]
    sources += [sheet.get("href") for sheet in root.iter("{*}stylesheet")]
    files = [_C.file(href=name) for name in dict.fromkeys([file, *sources])]
    # The schema wants metadata before the files, and dependencies after them.
    parts = [*more, *files] if kind == "item" else [*files, *more]
    return _C.resource(*parts, identifier=identifier, type=f"imsqti_{kind}_xmlv2p1", href=file)


def dependency(identifier: str) -> Element:
    return _C.dependency(identifierref=identifier)


def item_metadata(bank: Bank, item: Item) -> Element:
    """Each column is a LOM classification, with the column's name as its source."""
    cells = {name: cell for name, cell in sorted(item.cells.items()) if name not in _IN_THE_ITEM}
    if item.parts:
        cells.pop("parts", None)
    if item.stimulus:
        cells["stimulus"] = item.stimulus
        for name, cell in sorted(bank.stimuli[item.stimulus].cells.items()):
            # The numbers that a passage needs are now in its text.
            is_numbering = name == "numbered" and bank.stimuli[item.stimulus].numbered
            if name not in ("id", "text") and not is_numbering:
                cells[STIMULUS_PREFIX + name] = cell
    paths = [
        _L.taxonPath(_L.source(_L.string(name)), _L.taxon(_L.entry(_L.string(_written(cell)))))
        for name, cell in cells.items()
        if cell is not None
    ]
    general = _L.general(_L.identifier(_L.entry(item.id)))
    return _C.metadata(_L.lom(general, *([_L.classification(*paths)] if paths else [])))


def _written(cell: str | float) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")
