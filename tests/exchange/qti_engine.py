"""Scores an item or a test as a delivery platform would, from the QTI 2.1 specification alone.

NULL is None, and a container is a list.
"""

import math
import operator
from xml.sax.saxutils import quoteattr

from lxml import etree


def score(item, responses):
    """`responses` has a text, or a set of them, for each response that was given."""
    session = _Session(item)
    for name, value in responses.items():
        session.values[name] = session.typed(name, value)
    return session.process()["SCORE"]


def total(test, scores):
    """The outcomes of a test. `scores` has the score of each item that was reached."""
    session = _Session(test)
    session.values |= {f"{identifier}.SCORE": points for identifier, points in scores.items()}
    return session.process()


def matches(pattern, text):
    """Whether a text fits a regular expression of XML Schema, as libxml2 judges it."""
    schema = f"""<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="text"><simpleType>
        <restriction base="string"><pattern value={quoteattr(pattern)}/></restriction>
        </simpleType></element></schema>"""
    element = etree.Element("text")
    element.text = text
    return etree.XMLSchema(etree.fromstring(schema)).validate(element)


def _flatten(operands):
    return [value for o in operands for value in (o if isinstance(o, list) else [o])]


# The operators that give NULL if any operand is NULL.
STRICT = {
    "gte": operator.ge,
    "lte": operator.le,
    "equal": operator.eq,
    "match": operator.eq,
    "not": operator.not_,
    "subtract": operator.sub,
    "member": lambda value, container: value in container,
    "delete": lambda value, container: [other for other in container if other != value] or None,
    "sum": lambda *operands: sum(_flatten(operands)),
    "product": lambda *operands: math.prod(operands),
    "min": lambda *operands: min(operands),
    "max": lambda *operands: max(operands),
}


class _Session:
    def __init__(self, root):
        self.root = root
        self.declared = {e.get("identifier"): e for e in root.iterfind("{*}responseDeclaration")}
        self.values = dict.fromkeys(self.declared)
        for outcome in root.iterfind("{*}outcomeDeclaration"):
            default = outcome.findtext(".//{*}value")
            self.values[outcome.get("identifier")] = default and float(default)

    def typed(self, name, value):
        if self.declared[name].get("cardinality") != "single":
            return sorted(value)
        return float(value) if self.declared[name].get("baseType") == "float" else value

    def correct(self, name):
        values = [each.text for each in self.declared[name].iterfind("{*}correctResponse/*")]
        is_single = self.declared[name].get("cardinality") == "single"
        return self.typed(name, values[0] if is_single else values)

    def mapped(self, name):
        mapping = self.declared[name].find("{*}mapping")
        gains = {entry.get("mapKey"): float(entry.get("mappedValue")) for entry in mapping}
        gain = sum(gains.get(value, 0) for value in _flatten([self.values[name]]))
        gain = min(gain, float(mapping.get("upperBound", gain)))
        return max(gain, float(mapping.get("lowerBound", gain)))

    def process(self):
        for processing in self.root.iter("{*}responseProcessing", "{*}outcomeProcessing"):
            template = processing.get("template", "").rpartition("/")[2]
            if template == "match_correct":
                self.values["SCORE"] = float(self.values["RESPONSE"] == self.correct("RESPONSE"))
            elif template == "map_response":
                self.values["SCORE"] = self.mapped("RESPONSE")
            self.run(processing)
        return self.values

    def run(self, rules):
        for rule in rules:
            if name_of(rule) == "setOutcomeValue":
                assert rule.get("identifier") in self.values
                self.values[rule.get("identifier")] = self.value(rule[0])
                continue
            *branches, otherwise = rule
            taken = (branch[1:] for branch in branches if self.value(branch[0]))
            self.run(next(taken, otherwise))

    def test_variables(self, expression):
        section = expression.get("sectionIdentifier")
        scope = self.root.find(f".//*[@identifier='{section}']") if section else self.root
        scores = []
        for reference in scope.iter("{*}assessmentItemRef"):
            points = self.values.get(reference.get("identifier") + ".SCORE")
            weight = reference.find(f"*[@identifier='{expression.get('weightIdentifier')}']")
            if points is not None:
                scores.append(points * (1 if weight is None else float(weight.get("value"))))
        return scores or None

    def value(self, expression):
        name, identifier = name_of(expression), expression.get("identifier")
        operands = [self.value(each) for each in expression]
        if name in STRICT:
            return None if None in operands else STRICT[name](*operands)
        is_float = expression.get("baseType") == "float"
        return {
            "variable": lambda: self.values.get(identifier),
            "correct": lambda: self.correct(identifier),
            "testVariables": lambda: self.test_variables(expression),
            "baseValue": lambda: float(expression.text) if is_float else expression.text,
            "null": lambda: None,
            "multiple": lambda: sorted(v for v in _flatten(operands) if v is not None),
            "containerSize": lambda: len(operands[0] or []),
            "patternMatch": lambda: operands[0] and matches(expression.get("pattern"), operands[0]),
            "roundTo": lambda: round(operands[0], int(expression.get("figures"))),
            "and": lambda: all(operands),
            "or": lambda: any(operands),
        }[name]()


def name_of(element):
    return etree.QName(element).localname
