"""When two spellings are one word: typeset or plain, and in any letter case."""

from unicodedata import normalize

_PLAIN = str.maketrans(
    {
        **dict.fromkeys("‘’‚‛ʼ", "'"),
        **dict.fromkeys("“”„‟", '"'),
        **dict.fromkeys("‐‑‒–−", "-"),
        **dict.fromkeys("—―", "--"),
        **dict.fromkeys("\u00ad\u2060", ""),  # a soft hyphen, a word joiner
        **{ligature: normalize("NFKC", ligature) for ligature in "…ﬀﬁﬂﬃﬄ"},
    }
)


def twin(text: str) -> str:
    """The text as a typewriter would give it. Letters keep their accents."""
    return text if text.isascii() else text.translate(_PLAIN)


def fold(word: str) -> str:
    """The form in which rules compare words. Python would give "İ" a second dot."""
    return word.lower() if word.isascii() else twin(word).casefold().replace("i\u0307", "i")


def squeezed(text: str) -> str:
    """The text without its white space, which is the same however it is cut into words."""
    return "".join(text.split())
