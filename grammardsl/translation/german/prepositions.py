"""The case that each preposition takes, and how it fuses with the word after it."""

from __future__ import annotations

TWO_WAY = frozenset("an auf hinter in neben über unter vor zwischen".split())
_BY_CASE = {
    "acc": "bis durch für gegen ohne per pro um via über",
    "dat": "ab an auf aus außer bei dank entgegen entsprechend gegenüber gemäß hinter in laut mit "
    "nach nahe neben seit unter von vor zu zwischen",
    "gen": "anhand anstatt anstelle aufgrund außerhalb bezüglich einschließlich entlang "
    "hinsichtlich infolge inklusive innerhalb jenseits mithilfe mittels oberhalb statt trotz "
    "unterhalb während wegen",
    "": "als wie",
}
USUAL_CASE = {word: case for case, words in _BY_CASE.items() for word in words.split()}
CONTRACTIONS = {
    ("an", "dem"): "am",
    ("bei", "dem"): "beim",
    ("in", "das"): "ins",
    ("in", "dem"): "im",
    ("von", "dem"): "vom",
    ("zu", "dem"): "zum",
    ("zu", "der"): "zur",
}
_FUSING = TWO_WAY | frozenset("aus bei durch für gegen mit nach um von zu".split())

# After these verbs a two-way preposition names a goal, and so takes the accusative.
VERBS_OF_MOTION = frozenset(
    "bewegen bringen eingeben einfügen einlegen einstecken eintragen anschließen exportieren "
    "gehen gelangen hochladen importieren klicken doppelklicken kommen kopieren laden legen "
    "schicken schieben schreiben senden setzen stecken stellen tippen drücken übertragen "
    "umwandeln verschieben wechseln werfen ziehen zurückkehren zurücksetzen einstellen".split()
)


def fused(start: str, preposition: str) -> str:
    """ "da" and "auf" make "darauf". Empty for a preposition that has no such form."""
    if preposition not in _FUSING:
        return ""
    return start + "r" * (preposition[0] in "aiuü") + preposition
