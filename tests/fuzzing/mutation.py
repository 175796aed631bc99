"""Mutations that libFuzzer lacks: of whole tokens, lines and JSON values.

Changing bytes nearly always breaks JSON's syntax, and so never reaches the code behind its parser.
"""

import json
import random
import re
from contextlib import suppress

import atheris

# Long pieces do not fit in a libFuzzer dictionary.
PIECES = [*"\0\r\f\x85\u2028\ufeff²٣İß\u0301", "9" * 5000, "(" * 400, "[" * 400, "\\ud800"]
PIECES += ["1e999", "nan", "-1", "0", '""', "null", "true", "[]", "{}", "{0}", "{99999}", "x" * 300]
PIECES += ["9" * 10, "9" * 30, "a." * 1500 + "a", "[" * 3000, "999", "-999", "64", ""]
VALUES = [None, True, 0, 1, -1, 99, -99, 40_000, 2**31, 2**63 - 1, 10**400, 0.5, 1e308]
VALUES += [float("nan"), float("inf"), "", " ", "a b", "\0", "\n", "\ud800", "[/]", "x" * 300]
VALUES += [[], [[]], [""], [0], {}, {"": None}]


def mutate(data, size, seed):
    """The first byte, which chooses the subject, is left alone."""
    chance, body = random.Random(seed), data[1:]
    change = chance.choice([None, None, _token, _line, _json, _json])
    changed = change and change(body, chance)
    return (data[:1] + (changed or atheris.Mutate(body, size - 1)))[:size]


def _token(data, chance):
    tokens = re.findall(rb"(?s)\w+|.", data) or [b""]
    piece = chance.choice(PIECES).encode() if chance.random() < 0.6 else chance.choice(tokens)
    tokens[chance.randrange(len(tokens))] = piece
    return b"".join(tokens)


def _line(data, chance):
    lines = data.split(b"\n")
    at, other = chance.randrange(len(lines)), chance.choice(lines)
    lines[at : at + 1] = chance.choice([[], [other], [lines[at], other], [other] * 30])
    return b"\n".join(lines)


def _json(data, chance):
    """Change one value, in the whole text or in the JSON that ends a line."""
    lines = [*re.finditer(rb"(?m)[\[{].*", data)]
    lines = lines[:1] if chance.random() < 0.3 else lines  # a header holds the most kinds of value
    for start, end in [(0, len(data)), *([chance.choice(lines).span()] if lines else [])]:
        with suppress(ValueError, RecursionError):
            changed = _changed(json.loads(data[start:end]), chance)
            depth = 1500 * (chance.random() < 0.02)  # more than `json` can read, or write
            text = "[" * depth + json.dumps(changed) + "]" * depth
            return data[:start] + text.encode() + data[end:]
    return None


def _changed(value, chance):
    if not (value and isinstance(value, list | dict)) or chance.random() < 0.1:
        return chance.choice([*VALUES, [value], str(value)])
    key = chance.choice([*value] if isinstance(value, dict) else range(len(value)))
    roll = chance.random()
    if roll < 0.1:
        del value[key]
    elif roll < 0.2 and isinstance(value, dict):
        value[str(chance.choice(VALUES))] = value.pop(key)
    elif roll < 0.2:
        value.append(value[key])
    else:
        value[key] = _changed(value[key], chance)
    return value
