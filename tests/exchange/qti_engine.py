"""Scores an item as a delivery platform would, from the QTI 2.1 specification alone."""

import operator

from lxml import etree

COMPARISONS = {"gte": operator.ge, "lte": operator.le, "equal": operator.eq, "match": operator.eq}


def score(item, responses):
    """`responses` has a text, or a set of them, for each response that was given."""
    return _Session(item, responses).score()


class _Session:
    def __init__(self, item, responses):
        self.item = item
        self.declared = {e.get("identifier"): e for e in item.iterfind("{*}responseDeclaration")}
        self.values = {name: self.typed(name, responses.get(name)) for name in self.declared}
        for outcome in item.iterfind("{*}outcomeDeclaration[@baseType='float']"):
            self.values[outcome.get("identifier")] = float(outcome.findtext(".//{*}value"))

    def typed(self, name, value):
        if value is None or self.declared[name].get("baseType") != "float":
            return value
        return float(value)

    def correct(self, name):
        values = [each.text for each in self.declared[name].iterfind("{*}correctResponse/*")]
        is_single = self.declared[name].get("cardinality") == "single"
        return self.typed(name, values[0]) if is_single else set(values)

    def mapped(self, name):
        mapping, given = self.declared[name].find("{*}mapping"), self.values[name]
        total = 0
        for value in given if isinstance(given, set) else [given]:
            for entry in mapping:
                fold = str.lower if entry.get("caseSensitive") == "false" else str
                total += float(entry.get("mappedValue")) * (
                    fold(entry.get("mapKey")) == fold(value)
                )
        return min(total, float(mapping.get("upperBound", total)))

    def score(self):
        for processing in self.item.iterfind("{*}responseProcessing"):
            template = processing.get("template", "").rpartition("/")[2]
            if template == "match_correct":
                return float(self.values["RESPONSE"] == self.correct("RESPONSE"))
            if template == "map_response":
                return 0 if self.values["RESPONSE"] is None else self.mapped("RESPONSE")
            self.run(processing)
        return self.values["SCORE"]

    def run(self, rules):
        for rule in rules:
            if name_of(rule) == "setOutcomeValue":
                assert rule.get("identifier") in self.values
                self.values[rule.get("identifier")] = self.value(rule[0])
            elif self.value(rule[0][0]):
                self.run(rule[0][1:])
            else:
                self.run(rule[1])

    def value(self, expression):
        name, identifier = name_of(expression), expression.get("identifier")
        operands = [self.value(each) for each in expression]
        if name in COMPARISONS:
            return None if None in operands else COMPARISONS[name](*operands)
        return {
            "variable": lambda: self.values[identifier],
            "correct": lambda: self.correct(identifier),
            "mapResponse": lambda: self.mapped(identifier),
            "baseValue": lambda: float(expression.text),
            "isNull": lambda: operands[0] is None,
            "not": lambda: not operands[0],
            "and": lambda: all(operands),
            "or": lambda: any(operands),
            "sum": lambda: sum(operands),
        }[name]()


def name_of(element):
    return etree.QName(element).localname
