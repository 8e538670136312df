"""Rules about the items that forms share. Each is compiled once, for all its forms."""

from collections.abc import Iterator

from sphinx_testform.assembly.attributes import Attributes
from sphinx_testform.assembly.constraints.across_forms import Anchors, Overlap, Usage
from sphinx_testform.assembly.pool import Mask, Pool
from sphinx_testform.assembly.rules.base import R, Relaxation, RuleKind, band
from sphinx_testform.assembly.rules.supply import Supply
from sphinx_testform.spec import rules


class SharingKind(RuleKind[R]):
    across_forms = True

    def _scope(self, bank: Attributes) -> tuple[Pool, list[int], Mask, str, float | None]:
        """The fields that every constraint across forms starts with."""
        rule, names = self.rule, bank.problem.spec.forms
        forms = [number for number, name in enumerate(names) if rule.covers(name)]
        return bank.pool, forms, bank.matches(rule), rule.rule, rule.weight


class LicenceKind(SharingKind[R]):
    def removal(self) -> str:
        """Removing it would also take away its leave to share items."""
        return f"make the rule {self.rule.label} soft: add `weight: 1`"


class UsageKind(LicenceKind[rules.UsageRule], kinds=["usage"]):
    def constraints(self, bank: Attributes, form: str) -> Iterator[Usage]:
        rule = self.rule
        yield Usage(*self._scope(bank), *band(rule.min, rule.max), rule.unit == "stimulus")

    def relaxations(self, supply: Supply) -> Iterator[Relaxation]:
        return self._count_bounds(len(supply.spec.forms))


class OverlapKind(LicenceKind[rules.OverlapRule], kinds=["overlap"]):
    def constraints(self, bank: Attributes, form: str) -> Iterator[Overlap]:
        yield Overlap(*self._scope(bank), *band(self.rule.min, self.rule.max))

    def relaxations(self, supply: Supply) -> Iterator[Relaxation]:
        return self._count_bounds(supply.places(self.rule))


class AnchorsKind(SharingKind[rules.AnchorsRule], kinds=["anchors"]):
    def constraints(self, bank: Attributes, form: str) -> Iterator[Anchors]:
        yield Anchors(*self._scope(bank), self.rule.count, self.rule.same_position)

    def relaxations(self, supply: Supply) -> Iterator[Relaxation]:
        rule = self.rule
        most = min(supply.places(rule), int(supply.matches(rule).sum()))
        yield self._field("count", range(min(rule.count - 1, most), 0, -1), shifts=True)
        yield self._field("count", range(rule.count + 1, most + 1), shifts=True)
        if rule.same_position:
            yield self._one_step(same_position=False)
