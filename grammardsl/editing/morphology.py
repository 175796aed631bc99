"""Completing features, their values, lemmas and variables."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path

from grammardsl.base.lazy import expression
from grammardsl.editing.offers import Offer
from grammardsl.grammars.evaluating import Run
from grammardsl.language.example_notation import escape_value
from grammardsl.language.tokens import FEATURE_NAME, NAME, VALUE, VARIABLE
from grammardsl.model.feature_counts import FeatureCounts, feature_counts
from grammardsl.model.layout import VALUES
from grammardsl.model.tag_patterns import tag_patterns
from grammardsl.scans.common.protocol import ANY_VALUE

WORD_CLASS = expression(r'"|/|words\(')
"""How a definition starts that is a choice of words."""
_MOST_VALUES = 500
_USUAL = {"lemma": (), "shape": ("Xx", "X", "x", "d", "dddd"), **VALUES}
_VALUE = expression(rf"(?<![\w-])({FEATURE_NAME})=((?:[^\s|<>]*\s?\|\s?)*)(\??[\w+:.,'-]*)$")
_SHARED = expression(rf"({FEATURE_NAME})=({VARIABLE})")
_AFTER_LABEL = expression(rf"\[[\w$'-]+\s+(?:{NAME}=\S*\s+)*(?:{NAME}(?:=[^\s|]*)?)?$")
_IN_EXAMPLE = expression(r"(?:/([^\s/\[\]]+)|[^\s\[\]\\])\[(?:[^\s\[\]|]*\|)*([^\s\[\]|]*)$")
_IN_STRING = expression(rf'<([^\s<>]*)\s(?:[^<>]*\s)?!?({FEATURE_NAME})=(?:\S*\|)?"([^"]*)$')

Options = tuple[str, list[Offer]]


class Morphology:
    """The features that can reach one scan."""

    def __init__(self, path: Path, run: Run | None) -> None:
        self.path, self.run = path, run

    def in_example(self, before: str) -> Options | None:
        """In the features of a `test` line's word or label."""
        if not (found := _IN_EXAMPLE.search(before)):
            return None
        name, equals, typed = found[2].partition("=")
        if not equals:
            return name, self.names(found[1] or "", own=True)
        return typed, self._values(found[1] or "", name, typed, escape_value, own=True)

    def in_string(self, before: str) -> Options | None:
        if not (found := _IN_STRING.search(before)):
            return None
        tags, name, typed = found.groups()
        return typed, self._values(tags_in(tags), name, typed, lambda value: _quoted(value)[1:])

    def value(self, code: str, rule: str, definitions: Mapping[str, str]) -> Options | None:
        """After `Name=`, in angle brackets or after a label. `rule` is the whole statement."""
        _, angle, inside = code.rpartition("<")
        if not (found := _VALUE.search(inside)) or not (angle or _AFTER_LABEL.search(code)):
            return None
        name, earlier, typed = found.groups()
        offers = self._values(tags_in(inside) if angle else "", name, typed, _as_value)
        if angle and not offers:
            offers = [Offer(value, name) for value in _USUAL.get(name, ())]
        offers = [offer for offer in offers if offer.text not in earlier.split("|")]
        if angle and name == "lemma":
            classes = (n for n, body in definitions.items() if WORD_CLASS.match(body))
            offers[:0] = [Offer(each, f"= {definitions[each]}") for each in classes]
        if earlier:
            return typed, offers
        variables = _variables(name, typed, rule, definitions)
        own = [each for each in variables if each.note == name]
        return typed, [*own, *offers, *(each for each in variables if each not in own)]

    def names(self, tags: str, own: bool = False) -> list[Offer]:
        counts = self._counts(tags, own)
        ranked = sorted(counts, key=lambda name: -counts[name].total())
        return [
            Offer(f"{name}=", " ".join(v for v, _ in counts[name].most_common(6)))
            for name in ranked
        ]

    def tested(self, tags: str) -> list[Offer]:
        """The names for angle brackets, which take those that every word has too."""
        stored = self.names(tags)
        usual = (Offer(f"{name}=", " ".join(values)) for name, values in _USUAL.items())
        return [*stored, *(o for o in usual if all(o.text != each.text for each in stored))]

    def after_label(self, code: str) -> list[Offer]:
        return self.names("") if _AFTER_LABEL.search(code) else []

    def _values(
        self, tags: str, name: str, typed: str, write: Callable[[str], str], own: bool = False
    ) -> list[Offer]:
        counts, start = self._counts(tags, own).get(name, Counter()), typed.casefold()
        fitting = Counter({v: n for v, n in counts.items() if v.casefold().startswith(start)})
        return [
            Offer(write(value), f"{count:,}×" if count else "from a rule")
            for value, count in fitting.most_common(_MOST_VALUES)
        ]

    def _counts(self, tags: str, own: bool) -> FeatureCounts:
        """Those of words with such tags. A construct may have any word's, and those of rules."""
        if self.run is None:
            return {}
        corpus, choices = self.run.corpus, tag_patterns(tags) if tags else ()
        # A half-typed regular expression cannot be matched.
        choices = () if any(choice.is_regex for choice in choices) else choices
        if counts := feature_counts(corpus, lambda tag: any(c.matches(tag) for c in choices)):
            return counts
        counts = feature_counts(corpus)
        for scan in self.run.grammar.scans:
            for name, value in sorted(scan.features) if own or scan.path != self.path else ():
                counts.setdefault(name, Counter()).update({value: 0} if value != ANY_VALUE else {})
            if scan.path == self.path:
                break
        return counts


def tags_in(inside: str) -> str:
    """The tags that an unfinished item test asks for, or "" if it may be any."""
    first = inside.split()[0] if inside.strip() else ""
    return "" if first.startswith("!") or "=" in first else first


def _variables(name: str, typed: str, rule: str, definitions: Mapping[str, str]) -> list[Offer]:
    """Those of the rule and the names in it, then the file's for this feature, or a new one."""
    texts, seen = [rule], set()
    for text in texts:
        used = [n for n in re.findall(NAME, text) if n in definitions and n not in seen]
        seen.update(used)
        texts += [definitions[each] for each in used]
    shared = _SHARED.findall(" ".join(texts))
    shared += [pair for pair in _SHARED.findall(" ".join(definitions.values())) if pair[0] == name]
    if (name, typed) in shared:  # the one at the cursor
        shared.remove((name, typed))
    features = {variable: feature for feature, variable in shared}
    features |= {variable: name for feature, variable in shared if feature == name}
    offers = [Offer(*pair) for pair in features.items()]
    if name not in features.values():
        fresh = (f"?{name[:size].lower()}" for size in range(1, len(name) + 1))
        offers[:0] = [Offer(v, "a new variable") for v in fresh if v not in features][:1]
    return offers


def _as_value(value: str) -> str:
    return value if re.fullmatch(VALUE, value) else _quoted(value)


def _quoted(value: str) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", value) + '"'
