"""From a parsed sentence to the source tree of a translation.

    Save the file.  ->  [clause "save" mood=imperative [object:noun "file" [determiner "the"]]]

The grammar's brackets say what belongs together, and its labels give the roles. Whatever it left
loose gets the role that its tag and its neighbours suggest, so every word is in the tree.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from grammardsl.model.sentence import Sentence
from grammardsl.translation.english import words as english
from grammardsl.translation.english.building import (
    adding,
    cast,
    first_member,
    is_comma,
    is_nominal,
    leaf,
    listing,
)
from grammardsl.translation.english.clauses import (
    following,
    opened_semi_modal,
    own_end,
    with_clauses,
    with_loose_auxiliary,
    with_openings,
    with_semi_modal,
    with_subjects,
)
from grammardsl.translation.english.joining import COORDINATORS, attached, described, joined
from grammardsl.translation.english.nodes import LITERAL, Node, group, nodes_of
from grammardsl.translation.english.nouns import (
    DETERMINING,
    graded,
    noun_phrases,
    pronoun,
    word_phrase,
)
from grammardsl.translation.english.parts import completed
from grammardsl.translation.english.verbs import main_verb, verb_phrase
from grammardsl.translation.tree import Phrase

_NOUNS = ("NN", "CD", LITERAL)


def phrase_of(sentence: Sentence) -> Phrase:
    pieces: list[Phrase] = []
    nodes = with_clauses(with_openings(with_subjects(nodes_of(sentence))))
    for piece in joined(_phrases(nodes, top=True)):
        first = first_member(piece)
        describes = first.get("type") == "relative" or first.kind == "preposition"
        describes |= first.get("form") in ("participle", "gerund", "infinitive")
        if describes and pieces and is_nominal(pieces[-1]):
            pieces[-1] = described(pieces[-1], piece)
        else:
            pieces.append(piece)
    parts = tuple(cast(piece, "piece") for piece in pieces)
    return Phrase("sentence", parts=parts, start=0, end=len(sentence.words))


def _phrases(nodes: Sequence[Node], top: bool = False) -> list[Phrase]:
    """A phrase or more for each node, but one for the loose words of a noun phrase."""
    phrases: list[Phrase] = []
    at = 0
    while at < len(nodes):
        node, end = nodes[at], _noun_end(nodes, at)
        if end > at:
            phrases += noun_phrases(nodes[at:end])
        elif node.label in ("clause", "vg"):
            after_noun = at > 0 and nodes[at - 1].label in ("np", "pp", "object", "subject")
            phrases += _clause(node, top, after_noun)
        elif node.label:
            phrases += _construct(node)
        else:
            phrases.append(_loose(node))
        at = max(end, at + 1)
    return phrases


def _noun_end(nodes: Sequence[Node], start: int) -> int:
    end = start
    for at in range(start, len(nodes)):
        tag = nodes[at].tag
        if tag.startswith(_NOUNS) and not nodes[at].is_mark:
            end = at + 1
        elif not (tag == "POS" or (end == start and tag.startswith(("JJ", *DETERMINING)))):
            break
    return end


def _loose(word: Node) -> Phrase:
    if word.tag == "IN" and word.word in english.CONJUNCTIONS:
        return leaf("adverb" if word.word in ("so", "though", "once") else "conjunction", word)
    if word.tag == "WRB" and word.word in english.CONJUNCTIONS:
        return leaf("conjunction", word)
    if word.tag in ("DT", "WDT") and word.word not in ("the", "a", "an", "no", "either"):
        return pronoun(word)
    return word_phrase(word)


def _construct(node: Node) -> list[Phrase]:
    if node.label == "np":
        return attached(joined(_nominal(node)))
    if node.label == "p":
        return [_several("preposition", list(node.leaves()))]
    if node.label == "mark":
        return _marker(list(node.leaves()))
    children = node.children
    if node.label == "pp":
        count = next((at for at, child in enumerate(children) if child.label), 0)
        words = children[:count]
        if count and all(word.tag in ("IN", "TO", "RB", "RP", "JJ", "VBG") for word in words):
            children = [group("p", words), *children[count:]]
        return attached(joined(_phrases(children)))
    head, *rest = attached(joined(_phrases(children)))
    return [cast(head, node.label), *rest]


def _several(kind: str, words: Sequence[Node]) -> Phrase:
    text = " ".join(word.word for word in words)
    return replace(leaf(kind, words[-1], text), start=words[0].start)


def _marker(words: Sequence[Node]) -> list[Phrase]:
    first, last = words[0], words[-1]
    if first.word in ("how", "why"):
        return graded([word_phrase(word) for word in words])
    if len(words) == 1 and first.word in ("which", "what"):
        return [leaf("determiner", first, wh="yes")]
    if len(words) == 2 and last.word in english.RELATIVES and last.word != "that":
        return [adding(leaf("preposition", first), pronoun(last), "object")]
    marker = _several("conjunction", words)
    return [replace(marker, word="in order to") if marker.word == "in order" else marker]


def _nominal(node: Node) -> list[Phrase]:
    """The words of a noun phrase are read in runs, between its constructs and brackets."""
    nodes = _without_noun_phrases(node)
    if len(nodes) == 1 and nodes[0].word in ("that", "there"):
        return [pronoun(nodes[0])]
    if english.OPENING.get(nodes[0].text) == nodes[-1].text and len(nodes) > 2:
        return noun_phrases(list(node.leaves()))
    phrases: list[Phrase] = []
    run: list[Node] = []
    for child in [*nodes, None]:
        if child and not child.label and child.word not in ("(", ")") and not _links(run, child):
            run.append(child)
            continue
        trailing: list[Node] = []
        while run and (run[-1].word == "," or run[-1].tag == "CC"):
            trailing.insert(0, run.pop())
        while run and (run[0].word == "," or run[0].tag == "CC") and phrases:
            phrases.append(word_phrase(run.pop(0)))
        phrases += noun_phrases(run) if run else []
        phrases += _phrases([*trailing, child] if child else trailing)
        run = []
    return phrases


def _links(run: Sequence[Node], word: Node) -> bool:
    return word.word == "as" and bool(run) and word.text.islower() and run[-1].text.islower()


def _without_noun_phrases(node: Node) -> list[Node]:
    nodes: list[Node] = []
    for child in node.children:
        plain = child.label == "np" and not child.children[0].is_mark
        nodes += _without_noun_phrases(child) if plain else [child]
    return nodes


def _clause(node: Node, top: bool, after_noun: bool) -> list[Phrase]:
    """A clause or a list of them, and then whatever its brackets hold beyond that."""
    nodes = node.children if node.label == "clause" else [node]
    nodes, asked = _uninverted(with_loose_auxiliary(nodes))
    nodes = with_clauses(nodes, keep_first=True)
    at = next((at for at, child in enumerate(nodes) if child.label == "vg"), None)
    if at is None:
        return _phrases(nodes, top)
    before = joined(_with_wh_determiner(_with_lists(_phrases(nodes[:at]))))
    has_subject = any(
        each.role == "subject" or (is_nominal(each) and not each.role) for each in before
    )
    asked |= node.features.get("mood") == "interrogative"
    verb, rest = verb_phrase(nodes[at], has_subject or asked), nodes[at + 1 :]
    if opened := opened_semi_modal(nodes, at):
        modal, inner = opened
        if merged := with_semi_modal(verb, modal, verb_phrase(inner[0], has_subject=False)):
            verb, rest = merged, inner[1:]
    kind = _type(node, verb, before, top, after_noun)
    verb = verb.having(type=kind, **({"mood": "question"} if asked else {}))
    if kind != "main" and verb.get("mood") == "imperative" and before:
        verb = verb.having(mood="")
    end = own_end(rest, 0, dependent=kind != "main")
    clause = completed(verb, before, joined(_phrases(rest[:end])))
    return _coordinated(clause, _phrases(rest[end:], top=True))


def _uninverted(nodes: list[Node]) -> tuple[list[Node], bool]:
    """With the auxiliary that opens a question back in its verb group."""
    for at, node in enumerate(nodes[:-2]):
        if node.label == "vg":
            break
        if node.tag == "MD" or (node.is_verb and main_verb(node) in ("do", "be", "have")):
            moved = [node, *(each for each in nodes[at + 1 : at + 2] if each.tag == "RB")]
            rest = nodes[at + len(moved) :]
            if len(rest) > 1 and rest[0].label == "subject":
                for place, verbs in enumerate(rest):
                    if verbs.label == "vg":
                        whole = replace(verbs, children=[*moved, *verbs.children])
                        return [*nodes[:at], *rest[:place], whole, *rest[place + 1 :]], True
    return nodes, False


def _with_lists(phrases: Sequence[Phrase]) -> list[Phrase]:
    """In "if you wait and do nothing, it stops" the second verb belongs to the first."""
    for at, phrase in enumerate(phrases[:-2]):
        later = first_member(phrases[at + 2])
        if phrase.kind == "clause" and phrases[at + 1].word in COORDINATORS and later.get("mood"):
            return [*phrases[:at], *_coordinated(phrase, phrases[at + 1 :])]
    return list(phrases)


def _with_wh_determiner(phrases: Sequence[Phrase]) -> list[Phrase]:
    done: list[Phrase] = []
    for phrase in phrases:
        if done and done[-1].kind == "determiner" and done[-1].get("wh") and phrase.kind == "noun":
            phrase = adding(phrase, done.pop(), "determiner").having(wh="yes")
        done.append(phrase)
    return done


def _type(node: Node, verb: Phrase, before: Sequence[Phrase], top: bool, after_noun: bool) -> str:
    given = node.features.get("kind")
    opening = before[0] if before else None
    if given == "relative" or (
        not given and after_noun and opening and opening.word in english.RELATIVES
    ):
        return "relative"
    marked = opening and opening.kind == "conjunction" and opening.word not in COORDINATORS
    if marked or verb.get("form") != "finite" or given == "subordinate":
        return "subordinate"
    return "main" if top or given or verb.get("mood") else "subordinate"


def _coordinated(clause: Phrase, rest: Sequence[Phrase]) -> list[Phrase]:
    """The clause in a list with those that follow it after a comma or a conjunction."""
    members, conjunction, at = [clause], None, 0
    while at < len(rest):
        end = at + is_comma(rest[at])
        joiner = rest[end] if end < len(rest) and rest[end].word in COORDINATORS else None
        end += joiner is not None
        if end == len(rest) or first_member(rest[end]).kind != "clause":
            break
        if conjunction and (joiner is None or joiner.word != conjunction.word):
            if members[0].kind == "list" and members[0].parts[0].kind == "list":
                break
            members, conjunction = [listing(members, conjunction)], None
        later = following(members[-1], rest[end])
        if later.kind == "list" and (joiner is None or joiner.word == later.word):
            members, conjunction = [*members, *later.parts], later
        else:
            members, conjunction = [*members, later], joiner or conjunction
        at = end + 1
    whole = listing(members, conjunction) if len(members) > 1 else clause
    return [whole, *rest[at:]]
