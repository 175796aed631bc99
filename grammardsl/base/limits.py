"""The most that the tool accepts. Each limit is far above real use.

Input past a limit is nearly always a mistake, such as a file with no sentence breaks, so it is
refused at once with its cause.
"""

MAX_SENTENCE_WORDS = 10_000
"""Words in one sentence."""

MAX_NESTING = 1_000
"""Constructs inside one another in a corpus."""

MAX_PATTERN_NESTING = 40
"""Brackets and groups inside one another in one statement of a scan."""

MAX_COUNT = 1_000
"""The number in a counted repetition, such as {2,4}."""

MAX_STATES = 50_000
"""The size of one rule, with its names and counts written out."""

MAX_REPEAT_WORK = 2_000_000
"""The passes of `repeat` that change one sentence, times its words."""

MAX_RECURSION_WORK = 5_000_000
"""Steps spent on one sentence in going back over the matches of recursive definitions."""

REGEX_SECONDS = 1.0
"""The time that a regular expression may spend on one word."""

MAX_LINE_BYTES = 8_000_000
"""One line of any file, and one sentence that runs over several lines."""

MAX_JSON_LINE_BYTES = 256_000_000
"""A line of JSON, as annotation tools export a whole project on one."""

MAX_TEXT_CHARACTERS = 64_000_000
"""A file that is read whole: a scan, a word list or grammar.toml. A corpus is streamed."""
