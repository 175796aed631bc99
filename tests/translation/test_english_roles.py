import random
from functools import cache

import pytest

import grammardsl
from grammardsl.model.sentence import Sentence, Span, outer_first
from grammardsl.translation.english.roles import phrase_of

grammar = cache(grammardsl.load)


def tree(text, name="clauses"):
    return phrase_of(grammar(name).parse(text))


def outline(phrase):
    head = f"{phrase.role}:{phrase.word}"
    return f"[{' '.join([head, *map(outline, phrase.parts)])}]" if phrase.parts else head


@pytest.mark.parametrize("name", ["clauses", "manual-taught", "manual"])
def test_any_grammar_gives_the_same_roles_for_a_plain_sentence(name):
    clause, stop = tree("You can save the files.", name).parts
    assert outline(clause) == "[piece:save subject:you [object:file determiner:the]]"
    assert (clause.get("modal"), clause.part("object").get("number")) == ("can", "plural")
    assert stop.kind == "mark"


@pytest.mark.parametrize(
    ("text", "verb", "features"),
    [
        ("Don't turn it off.", "turn", {"mood": "imperative", "negated": "yes", "particle": "off"}),
        ("It has been saved.", "save", {"perfect": "yes", "voice": "passive", "tense": "present"}),
        ("It won't start.", "start", {"tense": "future", "negated": "yes"}),
        ("You do not need to wait.", "wait", {"modal": "need to", "negated": "yes"}),
        ("You will be able to print.", "print", {"modal": "be able to", "tense": "future"}),
        ("Turn it on or off.", "turn", {"particle": "on or off"}),
        ("It was running.", "run", {"progressive": "yes", "tense": "past"}),
        ("Can you see it?", "see", {"mood": "question", "modal": "can"}),
    ],
)
def test_auxiliaries_become_features(text, verb, features):
    clause = tree(text).parts[0]
    assert clause.word == verb
    assert features.items() <= clause.features.items()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("There is no paper.", "[piece:be subject:there [predicate:paper determiner:no]]"),
        ("Give him a key.", "[piece:give indirect:he [object:key determiner:a]]"),
        ("Make it visible.", "[piece:make object:it predicate:visible]"),
        ("See if it works.", "[piece:see [complement:work marker:whether subject:it]]"),
        ("You have Orca installed.", "[piece:install subject:you object:Orca]"),
        ("Click the + button.", "[piece:click [object:button determiner:the modifier:+]]"),
        (
            "Use your mouse or pen.",
            "[piece:use [object:or [member:mouse determiner:your] [member:pen determiner:your]]]",
        ),
        (
            "Open the New contact dialog.",
            "[piece:open [object:dialog determiner:the modifier:New contact]]",
        ),
        ("Try to print.", "[piece:try complement:print]"),
        ("Click it to print.", "[piece:click object:it adjunct:print]"),
        ("Save it and quit.", "[piece:and [member:save object:it] member:quit]"),
        ("If it jams, stop.", "[piece:stop [adjunct:jam marker:if subject:it]]"),
        (
            "Open the file you saved.",
            "[piece:open [object:file determiner:the [adjunct:save object:that subject:you]]]",
        ),
        (
            "Open the Power Saving tab.",
            "[piece:open [object:tab determiner:the modifier:Power Saving]]",
        ),
    ],
)
def test_each_part_gets_its_role(text, expected):
    assert outline(tree(text).parts[0]) == expected


@pytest.mark.parametrize("text", ["Ctrl+Alt+T", "~/.config/app.ini", "https://example.org/a"])
def test_keys_paths_and_addresses_are_names(text):
    assert [each.word for each in tree(f"Use {text} now.").walk() if each.kind == "name"] == [text]


def test_a_stranded_preposition_takes_the_relative_pronoun():
    network = tree("Find the network that you want to connect to.").parts[0].part("object")
    assert (
        outline(network.part("adjunct")) == "[adjunct:connect [adjunct:to object:that] subject:you]"
    )


def test_words_with_no_tags_and_no_constructs_are_all_kept():
    pieces = phrase_of(Sentence(("save", "it", "now"), ("", "", ""))).parts
    assert [piece.word for piece in pieces] == ["save", "it", "now"]


def test_an_endless_list_gives_a_shallow_tree():
    words, tags = ("go", "and", "go", "or") * 600, ("VB", "CC") * 1200
    assert outline(phrase_of(Sentence(words, tags))).count("go") == 1200


VOCABULARY = (
    "the/DT a/DT file/NN keys/NNS Save/NNP you/PRP that/WDT that/IN if/IN of/IN in/IN to/TO"
    " open/VB need/VBP is/VBZ saved/VBN using/VBG can/MD not/RB very/RB new/JJ off/RP and/CC"
    " or/CC ,/, (/-LRB- )/-RRB- “/`` ”/'' 's/POS how/WRB 2/CD :/: ./. either/CC odd/ +/SYM"
)
CONTENT = {"file", "keys", "Save", "you", "open", "saved", "using", "very", "new", "2", "odd"}
LABELS = [
    "clause",
    "np",
    "pp",
    "vg",
    "subject",
    "object",
    "adjunct",
    "mark",
    "p",
    "s",
    "vp",
    "sbar",
    "other",
]


def random_spans(chance, start, end):
    while start < end:
        stop = chance.randint(start + 1, end)
        if chance.random() < 0.6:
            kind = chance.choice(["main", "relative", "coordinate", "subordinate"])
            yield Span(chance.choice(LABELS), start, stop, features=(("kind", kind),))
            yield from random_spans(chance, start, stop)
        start = stop


def test_no_content_word_is_lost_from_any_tree():
    chance = random.Random(23)
    tokens = [token.rpartition("/")[::2] for token in VOCABULARY.split()]
    for _ in range(3000):
        words, tags = zip(*chance.choices(tokens, k=chance.randint(1, 14)), strict=True)
        sentence = Sentence(words, tags, outer_first(random_spans(chance, 0, len(words))))
        held = set()
        for phrase in phrase_of(sentence).walk():
            held.add(phrase.at)
            if phrase.kind in ("name", "preposition", "conjunction"):
                held.update(at for at, word in enumerate(words) if _spells(phrase, at, word))
        lost = [word for at, word in enumerate(words) if word in CONTENT and at not in held]
        assert not lost, str(sentence)


def _spells(phrase, at, word):
    return phrase.start <= at < phrase.end and word.lower() in phrase.word.lower()
