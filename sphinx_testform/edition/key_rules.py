"""The marking scheme as a key states it, so that a person can mark from the key alone."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.key_table import KeyEntry, KeyRow, KeySection, KeyTable
from sphinx_testform.edition.score_table import build_score_table
from sphinx_testform.edition.totals import resolve_levels
from sphinx_testform.spec.marking import Marking
from sphinx_testform.words import fill, format_exact, load_words


@dataclass(frozen=True)
class SchemeWriter:
    """Writes the rules in a test's keys as plain text. `phrases` are the booklet's fixed words."""

    edition: Edition
    phrases: Mapping[str, str]

    @classmethod
    def in_english(cls, edition: Edition) -> "SchemeWriter":
        """The rules for the CSV and the HTML, whose other words are English too."""
        return cls(edition, load_words("booklet", "en", {}))

    def format_points(self, points: float) -> str:
        """Points as a marker needs them: exact, so that they add up to the true total."""
        return format_exact(points, self.phrases["decimal_mark"])

    def describe_entry(self, row: KeyRow, entry: KeyEntry) -> str:
        """How one place to answer is marked beyond its key, or nothing if the key says it all."""
        if not row.scored:
            return ""
        notes = [self.describe_credits(entry)]
        if entry.wrong_points:
            notes.append(self._fill_points("mark_wrong", entry.wrong_points))
        if entry.option_points:
            notes.append(self._fill_points("mark_each_option", entry.option_points))
        flags = {
            "mark_exact_case": entry.is_case_exact,
            "mark_any_order": row.is_any_order,
            "mark_bonus": row.is_bonus,
        }
        notes += [self.phrases[name] for name, applies in flags.items() if applies]
        return "; ".join(filter(None, notes))

    def describe_row(self, row: KeyRow) -> list[str]:
        """How a question is marked, in lines. Parts that are marked alike share one."""
        parts_by_note: dict[str, list[str]] = {}
        for entry in row.entries:
            if note := self.describe_entry(row, entry):
                parts = parts_by_note.setdefault(note, [])
                if entry.part:
                    parts.append(f"({entry.part})")
        return [f"{', '.join(parts)} {note}".lstrip() for note, parts in parts_by_note.items()]

    def describe_shares(self, row: KeyRow) -> str:
        """The points of each part as a sum, or nothing if they are all worth the same."""
        shares = [entry.points for entry in row.entries]
        if not row.scored or len(set(shares)) == 1:
            return ""
        return f"{' + '.join(map(self.format_points, shares))} = {self.format_points(row.points)}"

    def describe_credits(self, entry: KeyEntry) -> str:
        """The points for each answer of `partial_credit`, as in `B: 0.5; D: −1`."""
        return "; ".join(
            f"{answer if entry.is_labels else f'“{answer}”'}: {self.format_points(points)}"
            for answer, points in entry.credits
        )

    def add_credits(self, key: str, row: KeyRow, entry: KeyEntry) -> str:
        """A brief key, followed by the partial credit for options, which a shuffle moves."""
        if row.scored and entry.is_labels and entry.credits:
            return f"{key} ({self.describe_credits(entry)})"
        return key

    def list_form_rules(self, table: KeyTable) -> list[str]:
        """How to read a form's key, and how its total is made. A plain test needs none."""
        rows = [row for row in table.rows if row.scored]
        entries = [entry for row in rows for entry in row.entries]
        has_notes = any(map(self.describe_row, rows))
        has_either = any(entry.is_either for entry in entries)
        has_several = any(entry.takes_several for entry in entries)
        needs = {
            "rule_marking": has_notes,
            "rule_others": has_notes or has_either,
            "rule_either": has_either,
            "rule_several": has_several and (has_notes or has_either),
            "rule_exact_case": any(entry.is_case_exact for entry in entries),
            "rule_any_order": any(row.is_any_order for row in rows),
            "bonus_rule": any(row.is_bonus for row in rows),
        }
        rules = [self.phrases[name] for name, is_needed in needs.items() if is_needed]
        rules += self._list_total_rules(table, self.edition.spec.marking, table.total)
        return [rule for rule in rules if rule]

    def list_section_rules(self, table: KeyTable, key_section: KeySection) -> list[str]:
        """How the total of one section is made, and its levels."""
        section = key_section.section
        if section is None:
            return []
        rules = []
        if section.choose:
            count = sum(not row.is_bonus for row in key_section.rows)
            phrase = self.phrases["rule_choose"]
            rules.append(fill(phrase, choose=min(section.choose, count), count=count))
            if count < len(key_section.rows):
                rules.append(self.phrases["rule_choose_bonus"])
        rules += self._list_total_rules(table, section.marking, key_section.total)
        return [rule for rule in rules if rule]

    def describe_theta_points(self, table: KeyTable) -> str:
        """Which points to look up in the score table, if they may differ from the total."""
        rows = [row for row in table.rows if row.scored]
        spec = self.edition.spec
        markings = [spec.marking, *(section.marking for section in spec.sections)]
        can_differ = (
            any(row.is_bonus for row in rows)
            or any(entry.has_penalty for row in rows for entry in row.entries)
            or any(marking.least_total is not None for marking in markings)
        )
        return self.phrases["rule_theta_points"] if can_differ else ""

    def _list_total_rules(self, table: KeyTable, marking: Marking, total: float) -> Iterator[str]:
        """The floor and the levels of a form or a section whose maximum is `total`."""
        if marking.least_total is not None:
            yield self._fill_points("least_total", marking.least_total)
        if not marking.levels:
            return
        levels = resolve_levels(marking, total)
        if marking.has_scale_levels:
            yield self._describe_scale_levels(table, levels)
            yield self.describe_theta_points(table)
        else:
            listed = "; ".join(f"{name} ≥ {self.format_points(least)}" for name, least in levels)
            yield fill(self.phrases["rule_levels"], levels=listed)

    def _describe_scale_levels(self, table: KeyTable, levels: list[tuple[str, float]]) -> str:
        """Each level of the scale with its least points. One that none reach has a dash."""
        converter = build_score_table(self.edition, table.form)
        texts = []
        for name, scale_score in levels:
            least = converter.find_least_points(scale_score) if converter else None
            points = "–" if least is None else f"≥ {self.format_points(least)}"
            texts.append(
                f"{name} {points} ({self.phrases['scale']} {self.format_points(scale_score)})"
            )
        return fill(self.phrases["rule_levels"], levels="; ".join(texts))

    def _fill_points(self, name: str, points: float) -> str:
        return fill(self.phrases[name], points=self.format_points(points))
