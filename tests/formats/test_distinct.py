import random

import numpy as np
import pytest

from grammardsl.formats.distinct import codes_of, distinct_slices


@pytest.mark.parametrize("letters", ["ab", "a\0", "aé😀", "".join(map(chr, range(0x4E00, 0x5000)))])
@pytest.mark.parametrize("size", [0, 50, 5000])
def test_equal_slices_and_no_others_share_a_number(letters, size):
    chance = random.Random(7)
    stems = ["".join(chance.choices(letters, k=n)) for n in (0, 1, 6, 7, 13, 14, 15, 29, 120)]
    words = [
        chance.choice(stems) + "".join(chance.choices(letters, k=chance.randrange(3)))
        for _ in range(size)
    ]
    edges, text = np.cumsum([0, *map(len, words)]), "".join(words)
    texts, numbers = distinct_slices(text, codes_of(text), edges[:-1], edges[1:])
    assert texts == [*dict.fromkeys(words)]
    assert [texts[number] for number in numbers] == words
