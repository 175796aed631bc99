"""Searching a whole vocabulary finds the words that an expression accepts one by one."""

import random
from itertools import product

from grammardsl.language.item_tests import HeadMatches

WORDS = ["".join(each) for size in range(4) for each in product("ab1-.é٣ ", repeat=size)]
LINES = "\n".join(["", *WORDS, ""])
ATOMS = ["a", "b", "1", "-", ".", r"\d", r"\w", r"\.", "[^a]", "[b-é]", "(a|1b)", "(?:-|)", "é"]
COUNTS = ["", "", "", "?", "*", "+", "{2}", "{0,2}", "*?", "+?"]


def expressions():
    yield from (".*a", ".+a", ".*aa", ".+a-b", ".*é", ".*-")
    chance = random.Random(0)
    for _ in range(200):
        yield "|".join(
            "".join(chance.choice(ATOMS) + chance.choice(COUNTS) for _ in range(size))
            for size in chance.choices([1, 2, 3], k=chance.randint(1, 2))
        )


def test_the_search_agrees_with_matching_each_word():
    for source in expressions():
        test = HeadMatches(source)
        assert set(test.among(WORDS, LINES)) == set(filter(test.accepts, WORDS)), source
