"""A package's manifest, which also carries each item's parameters and attributes."""

from collections.abc import Sequence

from lxml.builder import ElementMaker

from sphinx_testform.bank.columns.headers import OPTION_COLUMNS
from sphinx_testform.exchange.qti import names
from sphinx_testform.exchange.safe_xml import Element
from sphinx_testform.items.bank import STIMULUS_PREFIX, Bank
from sphinx_testform.items.item import Item, Part, Stimulus
from sphinx_testform.items.partial_credit import format_partial_credit

# Makers of the elements of IMS Content Packaging, and of Learning Object Metadata.
_CP = ElementMaker(namespace=names.PACKAGING, nsmap={None: names.PACKAGING, "xsi": names.XSI})
_LOM = ElementMaker(namespace=names.LOM, nsmap={"lom": names.LOM})
_SCHEMA = f"{names.PACKAGING} http://www.imsglobal.org/xsd/qti/qtiv2p1/qtiv2p1_imscpv1p2_v1p0.xsd"
# The columns that the item's own file holds.
_IN_THE_ITEM = frozenset({"id", "stem", "key", "rationale", "stimulus", *OPTION_COLUMNS})


def write_manifest(test_file: str, test: Element, item_resources: Sequence[Element]) -> Element:
    """The whole manifest: the test, which depends on every item, and then the items."""
    dependencies = [
        _CP.dependency(identifierref=resource.get("identifier")) for resource in item_resources
    ]
    # The schema wants dependencies after the files.
    test_resource = _CP.resource(
        *_list_files(test_file, test),
        *dependencies,
        identifier=names.PACKAGE_PREFIX + "test",
        type="imsqti_test_xmlv2p1",
        href=test_file,
    )
    return _CP.manifest(
        {
            "identifier": names.PACKAGE_PREFIX + "manifest",
            f"{{{names.XSI}}}schemaLocation": _SCHEMA,
        },
        _CP.metadata(_CP.schema("QTIv2.1 Package"), _CP.schemaversion("1.0.0")),
        _CP.organizations(),
        _CP.resources(test_resource, *item_resources),
    )


def write_item_resource(
    identifier: str, file: str, root: Element, metadata: Element | None
) -> Element:
    """The manifest's entry for the item whose file has this `root` element."""
    children = _list_files(file, root)
    if metadata is not None:
        # The schema wants metadata before the files.
        children.insert(0, metadata)
    return _CP.resource(*children, identifier=identifier, type="imsqti_item_xmlv2p1", href=file)


def _list_files(file: str, root: Element) -> list[Element]:
    """An entry for a file, and for each image and style sheet that its `root` refers to."""
    images = [image.get("src") for image in root.iter("{*}img")]
    style_sheets = [sheet.get("href") for sheet in root.iter("{*}stylesheet")]
    return [_CP.file(href=name) for name in dict.fromkeys([file, *images, *style_sheets])]


def write_item_metadata(bank: Bank, item: Item) -> Element:
    """An item's id and other columns as LOM metadata.

    Each column is a path of a classification, with the column's name as its source.
    """
    cells = {name: cell for name, cell in sorted(item.cells.items()) if name not in _IN_THE_ITEM}
    # In an item without parts, a column of that name is an ordinary attribute.
    if item.parts:
        cells.pop("parts", None)
    for number, part in enumerate(item.parts, 1):
        cells |= {f"parts.{number}.{name}": cell for name, cell in _list_marking(part).items()}
    # As typed, partial_credit may depend on the bank's settings, such as its decimal mark.
    if not item.parts:
        cells |= _list_marking(item)
    if item.stimulus:
        cells["stimulus"] = item.stimulus
        stimulus = bank.stimuli[item.stimulus]
        for name, cell in sorted(stimulus.cells.items()):
            if _is_stimulus_attribute(name, stimulus):
                cells[STIMULUS_PREFIX + name] = cell
    paths = [_write_path(name, cell) for name, cell in cells.items() if cell is not None]
    children = [_LOM.general(_LOM.identifier(_LOM.entry(item.id)))]
    if paths:
        children.append(_LOM.classification(*paths))
    return _CP.metadata(_LOM.lom(*children))


def _list_marking(part: Part) -> dict[str, str]:
    """The marking fields that an item or a part has, as any bank reads them."""
    fields = {
        "partial_credit": format_partial_credit(part.partial_credit),
        "answer_case": "exact" if part.answer_case == "exact" else "",
        "answer_unit": part.answer_unit,
    }
    return {name: cell for name, cell in fields.items() if cell}


def _is_stimulus_attribute(name: str, stimulus: Stimulus) -> bool:
    """Whether a column of a stimulus says something that the item's own file does not."""
    if name == "numbered":
        # The numbers that a passage needs are written into its text.
        return not stimulus.numbered
    return name not in ("id", "text")


def _write_path(name: str, cell: str | float) -> Element:
    """The `taxonPath` for one column."""
    text = cell if isinstance(cell, str) else repr(cell).removesuffix(".0")
    source = _LOM.source(_LOM.string(name))
    taxon = _LOM.taxon(_LOM.entry(_LOM.string(text)))
    return _LOM.taxonPath(source, taxon)
