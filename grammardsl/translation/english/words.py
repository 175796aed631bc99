"""The closed classes of English, and the verbs that decide the role of what follows them."""

from __future__ import annotations


def among(words: str) -> frozenset[str]:
    return frozenset(words.split())


PRONOUNS = {
    form: (forms[0], number)
    for number, listed in (
        ("singular", "I/i/me he/him she/her it this that one"),
        ("plural", "we/us they/them this/these that/those one/ones"),
    )
    for forms in (each.split("/") for each in listed.split())
    for form in (forms[1:] if number == "plural" and forms[0] not in ("we", "they") else forms)
}
INDEFINITE = among(
    "something anything nothing everything someone anyone everyone somebody anybody nobody"
    " everybody none yourself itself themselves"
)
DETERMINERS = {"an": "a", "these": "this", "those": "that"}
QUANTIFIERS = among("many much several more most fewer less enough")
RELATIVES = among("that which who whom")
WH_WORDS = among("what which who whom whose how why where when whatever whichever")
CONJUNCTIONS = among(
    "if unless whether that because so while whereas although though once when whenever where"
)
MODALS = {"ca": "can", "cannot": "can", "wo": "will", "'ll": "will", "shall": "will", "'d": "would"}
SEMI_MODALS = {"have": "have to", "need": "need to", "want": "want to", "wish": "want to"}
DEGREE_WORDS = among(
    "very too so more most less least quite really fairly rather pretty extremely slightly much"
    " how as especially highly relatively reasonably completely fully particularly overly almost"
    " somewhat"
)
FIXED_ADVERBS = frozenset(
    tuple(words.split("_"))
    for words in among("no_longer any_more at_all at_least at_once as_well so_far right_now")
)
ELLIPSES = frozenset((("if", "not"), ("if", "so"), ("if", "any")))
PREPOSITIONS = frozenset((("depending", "on"), ("regardless", "of"), ("thanks", "to")))
BOUNDS = frozenset((("more", "than"), ("less", "than"), ("fewer", "than"), ("up", "to")))
ADJECTIVES = among(
    "right left existing following remaining corresponding underlying missing matching working"
    " running incoming outgoing resulting surrounding blinking flashing moving interesting"
    " annoying confusing"
)
"""Before a noun these describe it. Any other word in -ing makes a compound with it."""
CONTROLS = among("button switch slider dialog option setting checkbox")
MODIFIER_KEYS = among("ctrl alt shift super fn cmd meta")
PARTICLES = among("up down out off on in back away over")
OPENING = {"(": ")", "[": "]", "“": "”", "‘": "’", '"': '"', "``": "''", "'": "'", "«": "»"}

LINKING = among("be become seem remain stay look sound feel get appear turn go")
COPULAS = among("be become seem remain")
GIVING = among("give tell show send ask offer teach grant bring save cost email allow get buy")
NAMING = among("call name label mark consider title")
RESULTING = NAMING | among("make keep leave find set get turn")
TAKING_INFINITIVE = among(
    "want need have wish like try attempt begin start continue choose decide prefer forget remember"
    " fail seem appear tend plan intend expect learn manage refuse help allow enable ask tell cause"
    " force require prompt permit let make hope remind instruct encourage advise recommend mean"
)
TAKING_OBJECT_AND_INFINITIVE = among(
    "want allow enable ask tell cause force prompt permit help let expect like remind instruct"
    " encourage advise require"
)
TAKING_GERUND = among(
    "start stop keep try continue begin finish avoid consider recommend prefer like suggest involve"
    " require mean include allow support risk prevent resume enjoy"
)
ASKING = among(
    "know see check ask wonder decide determine choose select control tell show learn find specify"
    " indicate test verify remember notify explain"
)
