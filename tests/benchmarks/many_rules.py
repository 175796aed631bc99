"""Seeded scans of any number of rules, of the kinds that people and `learn rules` write."""

import random

TAGS = (
    *("CC", "CD", "DT", "EX", "FW", "IN", "JJ", "JJR", "JJS", "MD", "NN", "NNS", "NNP", "NNPS"),
    *("PDT", "POS", "PRP", "PRP$", "RB", "RBR", "RBS", "RP", "TO", "UH", "VB", "VBD", "VBG"),
    *("VBN", "VBP", "VBZ", "WDT", "WP", "WRB"),
)
LABELS = ("np", "vp", "pp", "adjp")


def _word(rng):
    return "".join(rng.choice("bdfgklmnprstv") + rng.choice("aeiou") for _ in range(4))


def _tags(rng):
    if rng.random() < 0.1:
        return rng.choice(("<NN*>", "<VB*>", "<JJ*>", "<RB*>"))
    return f"<{'|'.join(rng.sample(TAGS, rng.choice((1, 1, 1, 2, 3))))}>"


def _body(rng, item):
    parts = [item(rng) + rng.choice(("", "", "?", "*", "+")) for _ in range(rng.randint(1, 4))]
    parts.insert(rng.randint(0, len(parts)), item(rng))
    return " ".join(parts)


def words(rng):
    """Each rule starts with a word of its own."""
    while True:
        yield f'[{rng.choice(LABELS)} "{_word(rng)}" {_tags(rng)}? {_tags(rng)}+]'


def tags(rng):
    """Many rules overlap, and some are hidden."""
    while True:
        before = f"{_tags(rng)} " * (rng.random() < 0.25)
        after = f" {rng.choice(('', '!'))}{_tags(rng)}" * (rng.random() < 0.25)
        yield f"{before}[{rng.choice(LABELS)} {_body(rng, _tags)}]{after}"


def definitions(rng):
    """The rules are made of thirty definitions, with a few words tied to tags."""
    names = [f"part{n}" for n in range(30)]
    lines = [f"{name} = {_tags(rng)} | {_tags(rng)} {_tags(rng)}\n" for name in names]

    def item(rng):
        if rng.random() < 0.3:
            return f'<{rng.choice(TAGS)} "{_word(rng)}">'
        return rng.choice(names)

    while True:
        yield f"{''.join(lines)}[{rng.choice(LABELS)} {_body(rng, item)}]"
        lines = []


KINDS = (words, tags, definitions)


def scan(kind, count, seed=1):
    rules = kind(random.Random(seed))
    return "".join(f"{next(rules)}\n" for _ in range(count))
