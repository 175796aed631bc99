"""A run of words that makes a noun phrase, up to its head: "the user's two new USB drives"."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from grammardsl.model.lemmas import is_listed, lemmas
from grammardsl.translation.english import words as english
from grammardsl.translation.english.building import adding, cast, leaf, listing, with_parts
from grammardsl.translation.english.nodes import LITERAL, Node, text_of
from grammardsl.translation.tree import Phrase

DETERMINING = ("DT", "PDT", "PRP$", "WP$", "WDT")
_DEGREES = {"R": "comparative", "S": "superlative"}
_KINDS = {
    **dict.fromkeys(DETERMINING, "determiner"),
    **dict.fromkeys(("PRP", "EX", "WP"), "pronoun"),
    **dict.fromkeys(("IN", "TO"), "preposition"),
    **dict.fromkeys(("RB", "RBR", "RBS", "WRB", "RP", "UH", "MD"), "adverb"),
    **dict.fromkeys(("JJ", "JJR", "JJS", "VBN", "VBD", "VBG"), "adjective"),
    **dict.fromkeys(("SYM", "FW", "LS", "POS"), "name"),
    "CC": "conjunction",
    "CD": "number",
}
_ROLES = {"determiner": "determiner", "number": "quantity", "noun": "compound"}
_LONGEST = 60


def is_name(node: Node) -> bool:
    """A capital marks a name, except the one that any sentence starts with."""
    if node.tag == LITERAL:
        return True
    if node.label or node.text == "I" or node.text == node.text.lower():
        return False
    if node.start > 0:
        return node.tag not in (*DETERMINING, "PRP", "EX")
    if node.text[1:] != node.text[1:].lower():
        return True
    return node.tag.startswith("NNP") and not is_listed(node.word, "noun")


def word_phrase(node: Node) -> Phrase:
    """One word, by its tag."""
    if node.is_mark:
        return leaf("mark", node, node.text)
    kind, word = _KINDS.get(node.tag, "noun"), node.word
    wh = "yes" * (node.tag.startswith("W") and word in english.WH_WORDS)
    if kind == "name" or (is_name(node) and (kind == "noun" or node.tag == "JJ")):
        return leaf("name", node, node.text)
    if word in english.INDEFINITE:
        return leaf("pronoun", node, number="plural" if word == "themselves" else "singular")
    if kind == "pronoun":
        return pronoun(node)
    if kind == "noun":
        plural = node.tag in ("NNS", "NNPS", "VBZ")
        lemma = lemmas(word, "NNS")[0] if plural and word not in ("data", "media") else word
        return leaf("noun", node, lemma, number="plural" if plural else "singular")
    if kind == "adjective" and node.is_verb:
        return leaf(kind, node, node.lemma, participle="present" if node.tag == "VBG" else "past")
    if kind in ("adjective", "adverb") and word not in english.QUANTIFIERS and word != "least":
        degree = _DEGREES.get(node.tag[2:], "")
        lemma = lemmas(word, "JJR")[0] if degree else word
        return leaf(kind, node, lemma, degree=degree * (lemma != word), wh=wh)
    return leaf(kind, node, english.DETERMINERS.get(word, word), wh=wh)


def pronoun(node: Node) -> Phrase:
    word, number = english.PRONOUNS.get(node.word, (node.word, ""))
    return leaf("pronoun", node, word, number=number, wh="yes" * (word in english.WH_WORDS))


def graded(phrases: Sequence[Phrase], any_adverb: bool = False) -> list[Phrase]:
    """With each word of degree inside the adjective or adverb that follows it."""
    done: list[Phrase] = []
    for phrase in phrases:
        if done and phrase.kind == "number" and done[-1].kind == "adverb" and any_adverb:
            phrase = adding(phrase, done.pop(), "modifier")
        while done and phrase.kind in ("adjective", "adverb") and _grades(done[-1], any_adverb):
            grade = done.pop()
            if grade.word in ("more", "most") and not grade.parts and not phrase.get("degree"):
                degree = "comparative" if grade.word == "more" else "superlative"
                phrase = replace(phrase.having(degree=degree), start=grade.start)
            else:
                phrase = adding(phrase, grade, "modifier").having(wh=grade.get("wh"))
        done.append(phrase)
    return done


def _grades(phrase: Phrase, any_adverb: bool) -> bool:
    if phrase.kind != "adverb" or phrase.role or phrase.end - phrase.start > _LONGEST:
        return False
    if phrase.word in ("only", "even", "just", "not"):
        return False
    return any_adverb or phrase.word in english.DEGREE_WORDS


def noun_phrases(words: Sequence[Node]) -> list[Phrase]:
    """One noun phrase or a list of them. Words that make none come back side by side."""
    if len(words) > _LONGEST:
        return [word_phrase(word) for word in words]
    if len(words) > 2 and english.OPENING.get(words[0].text) == words[-1].text:
        return [_quoted(words)]
    runs: list[list[Node]] = [[]]
    conjunction = None
    correlative = None
    if words[0].word in ("either", "both", "neither") and any(w.tag == "CC" for w in words[1:]):
        correlative, words = words[0], words[1:]
    for at, word in enumerate(words):
        joins = at > 0 and (word.tag == "CC" or word.word == ",")
        if joins and _parts_members(runs[-1], words[at + 1 :]):
            conjunction = word_phrase(word) if word.tag == "CC" else conjunction
            runs.append([])
        else:
            runs[-1].append(word)
    members = [_simple(run) for run in runs if run]
    members = _sharing(members, conjunction)
    whole = members[0] if len(members) == 1 else listing(members, conjunction)
    return [leaf("adverb", correlative), whole] if correlative else [whole]


def _sharing(members: list[Phrase], conjunction: Phrase | None) -> list[Phrase]:
    """In "the A or B tab" two names share a noun; in "your mouse or pen" two nouns share a word."""
    if len(members) < 2:
        return members
    first, last = members[0], members[-1]
    determiner = first.part("determiner")
    if determiner is None:
        return members
    named = last.kind == "noun" and last.parts and last.parts[0].kind == "name"
    if named and all(member.kind == "name" for member in members[:-1]):
        own = replace(first, parts=tuple(part for part in first.parts if part is not determiner))
        names = cast(listing([own, *members[1:-1], last.parts[0]], conjunction), "modifier")
        return [with_parts(last, (determiner, names, *last.parts[1:]))]
    return [
        replace(member, parts=(determiner, *member.parts))
        if member.get("number") == first.get("number") == "singular"
        and member.kind == "noun"
        and not (member.part("determiner") or member.part("possessor"))
        else member
        for member in members
    ]


def _parts_members(before: Sequence[Node], after: Sequence[Node]) -> bool:
    """Whether a comma or "and" stands between nouns, and not between their modifiers."""
    if not after:
        return False
    if not before:
        return True
    if after[0].tag in DETERMINING or before[-1].tag.startswith(("NN", "PRP", LITERAL)):
        return True
    return after[0].tag == "CC" or (before[-1].tag == "CD" and len(after) == 1 != len(before))


def _quoted(words: Sequence[Node]) -> Phrase:
    inner = words[1:-1]
    plain = all(word.tag.startswith(("NN", "JJ")) and not is_name(word) for word in inner)
    phrase = _simple(inner) if plain else _name(inner)
    phrase = phrase.having(open=words[0].text, close=words[-1].text)
    return replace(phrase, start=words[0].start, end=words[-1].end)


def _name(words: Sequence[Node]) -> Phrase:
    if len(words) == 1:
        return leaf("name", words[0], words[0].text)
    start, end = words[0].start, words[-1].end
    return Phrase("name", text_of(words), start=start, end=end, at=end - 1)


def _simple(words: Sequence[Node]) -> Phrase:
    for at in range(len(words) - 2, 0, -1):
        if words[at].tag == "POS":
            return adding(_simple(words[at + 1 :]), _simple(words[:at]), "possessor")
    units = _modifier_lists(graded(_units(words), any_adverb=True))
    nouns = [at for at, unit in enumerate(units) if unit.kind in ("noun", "name", "pronoun")]
    at = nouns[-1] if nouns else len(units) - 1
    # In "the file notes.txt" the name stands beside the head.
    if at and units[at].kind == "name" and units[at - 1].kind == "noun":
        at -= 1
    head = units[at]
    last = next(word for word in words if word.end > head.at)
    if head.word == "one" and at == 1 and units[0].word == "no":
        return replace(leaf("pronoun", last, "nobody", number="singular"), start=words[0].start)
    if head.kind == "determiner" or (head.word in ("one", "ones") and at):
        head = pronoun(last)
    elif head.kind == "adjective" and last.word in english.QUANTIFIERS:
        head = leaf("pronoun", last)
    elif head.kind == "adjective" and units[0].kind == "determiner" and not head.parts:
        head = leaf("noun", last, number="singular")
    parts = [_before_head(unit, first=not place) for place, unit in enumerate(units[:at])]
    for unit in units[at + 1 :]:
        parts.append(cast(unit, "apposition" if unit.kind in ("name", "number") else "modifier"))
    if any(part.get("wh") for part in parts):
        head = head.having(wh="yes")
    return with_parts(head, (*parts, *head.parts)) if parts else head


def _before_head(unit: Phrase, first: bool) -> Phrase:
    if first and unit.word in english.QUANTIFIERS:
        unit = replace(unit, kind="determiner")
    kind = unit.parts[0].kind if unit.kind == "list" else unit.kind
    return cast(unit, _ROLES.get(kind, "modifier"))


def _units(words: Sequence[Node]) -> list[Phrase]:
    """A phrase for each word, but one for all the words of a name."""
    units: list[Phrase] = []
    at = 0
    while at < len(words):
        end = _name_end(words, at)
        word, following = words[at], words[at + 1 : at + 2]
        if end > at:
            units.append(_name(words[at:end]))
        elif following and (word.word in english.ADJECTIVES or _is_corner(word, following[0])):
            units.append(leaf("adjective", word))
        elif following and following[0].tag.startswith("NN") and word.tag == "VBG":
            units.append(leaf("noun", word, number="singular"))
        else:
            units.append(word_phrase(word))
        at = max(end, at + 1)
    return units


def _is_corner(word: Node, following: Node) -> bool:
    return word.word in ("top", "bottom") and following.word in ("left", "right")


def _name_end(words: Sequence[Node], start: int) -> int:
    first = words[start]
    if first.tag == LITERAL and first.text != "+":
        return start + 1
    following = words[start + 1 : start + 2]
    capital = first.text[:1].isupper() and first.tag.startswith(("NN", "JJ", "VBN"))
    capital &= first.word not in english.QUANTIFIERS and is_name(words[-1])
    opens = (capital or first.tag.startswith("NNP")) and any(
        is_name(word) and word.text.istitle() for word in following
    )
    if not (is_name(first) or opens):
        return start
    if _is_control(words[start:]):
        return len(words) - 1
    end = start + 1
    for at in range(end, len(words)):
        word = words[at]
        if word.tag == LITERAL and any(map(str.isalnum, word.text)):
            break
        if is_name(word) or word.tag.startswith("NNP") or word.text.isdigit():
            end = at + 1
        elif at > end or word.tag not in ("IN", "TO", "SYM"):
            break
    return end


def _is_control(words: Sequence[Node]) -> bool:
    """In "the New contact dialog" all but the last word are a name."""
    if len(words) < 3 or not words[0].text.istitle() or words[-1].text not in english.CONTROLS:
        return False
    return all(word.tag[:2] in ("NN", "JJ") and word.word != "drop-down" for word in words[:-1])


def _modifier_lists(units: Sequence[Phrase]) -> list[Phrase]:
    """With "red or green" as one modifier."""
    done: list[Phrase] = []
    for unit in units:
        if len(done) > 1 and done[-1].kind == "conjunction":
            conjunction = done.pop()
            unit = listing([done.pop(), unit], conjunction)
        done.append(unit)
    return done
