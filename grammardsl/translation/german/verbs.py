"""The forms of a verb. A bar marks a separable prefix, as in "aus|wählen"."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

# The infinitive, the third person singular, the past, and the participle.
_IRREGULAR = """
befehlen befiehlt befahl befohlen; beginnen beginnt begann begonnen; bergen birgt barg geborgen
biegen biegt bog gebogen; bieten bietet bot geboten; binden bindet band gebunden
bitten bittet bat gebeten; blasen bläst blies geblasen; bleiben bleibt blieb geblieben
brechen bricht brach gebrochen; brennen brennt brannte gebrannt; bringen bringt brachte gebracht
denken denkt dachte gedacht; dringen dringt drang gedrungen; dürfen darf durfte gedurft
empfehlen empfiehlt empfahl empfohlen; erlöschen erlischt erlosch erloschen; essen isst aß gegessen
fahren fährt fuhr gefahren; fallen fällt fiel gefallen; fangen fängt fing gefangen
finden findet fand gefunden; fliegen fliegt flog geflogen; fliehen flieht floh geflohen
fließen fließt floss geflossen; frieren friert fror gefroren; geben gibt gab gegeben
gehen geht ging gegangen; gelingen gelingt gelang gelungen; gelten gilt galt gegolten
genießen genießt genoss genossen; geschehen geschieht geschah geschehen; gießen gießt goss gegossen
gewinnen gewinnt gewann gewonnen; gleichen gleicht glich geglichen; graben gräbt grub gegraben
gleiten gleitet glitt geglitten; begleiten begleitet begleitete begleitet
greifen greift griff gegriffen; haben hat hatte gehabt; halten hält hielt gehalten
hängen hängt hing gehangen; heben hebt hob gehoben; heißen heißt hieß geheißen
helfen hilft half geholfen; kennen kennt kannte gekannt; klingen klingt klang geklungen
kommen kommt kam gekommen; können kann konnte gekonnt; laden lädt lud geladen
lassen lässt ließ gelassen; laufen läuft lief gelaufen; leiden leidet litt gelitten
leihen leiht lieh geliehen; lesen liest las gelesen; liegen liegt lag gelegen
lügen lügt log gelogen; meiden meidet mied gemieden; messen misst maß gemessen
mögen mag mochte gemocht; möchten möchte wollte gewollt; müssen muss musste gemusst
nehmen nimmt nahm genommen; nennen nennt nannte genannt; raten rät riet geraten
reiben reibt rieb gerieben; reißen reißt riss gerissen; rennen rennt rannte gerannt
riechen riecht roch gerochen; rufen ruft rief gerufen; scheiden scheidet schied geschieden
scheinen scheint schien geschienen; schieben schiebt schob geschoben; sein ist war gewesen
schießen schießt schoss geschossen; schlafen schläft schlief geschlafen; sehen sieht sah gesehen
schlagen schlägt schlug geschlagen; schließen schließt schloss geschlossen; tun tut tat getan
schmelzen schmilzt schmolz geschmolzen; schneiden schneidet schnitt geschnitten
schreiben schreibt schrieb geschrieben; schreiten schreitet schritt geschritten
schweigen schweigt schwieg geschwiegen; schwimmen schwimmt schwamm geschwommen
schwinden schwindet schwand geschwunden; singen singt sang gesungen; sinken sinkt sank gesunken
sitzen sitzt saß gesessen; sollen soll sollte gesollt; sprechen spricht sprach gesprochen
springen springt sprang gesprungen; stehen steht stand gestanden; stehlen stiehlt stahl gestohlen
steigen steigt stieg gestiegen; sterben stirbt starb gestorben; stoßen stößt stieß gestoßen
streichen streicht strich gestrichen; streiten streitet stritt gestritten
tragen trägt trug getragen; treffen trifft traf getroffen; treiben treibt trieb getrieben
treten tritt trat getreten; trinken trinkt trank getrunken; vergessen vergisst vergaß vergessen
verlieren verliert verlor verloren; wachsen wächst wuchs gewachsen; weichen weicht wich gewichen
waschen wäscht wusch gewaschen; weisen weist wies gewiesen; werben wirbt warb geworben
werden wird wurde geworden; werfen wirft warf geworfen; wiegen wiegt wog gewogen
winden windet wand gewunden; wissen weiß wusste gewusst; wollen will wollte gewollt
ziehen zieht zog gezogen; zwingen zwingt zwang gezwungen; erschaffen erschafft erschuf erschaffen
an|hängen hängt hängte gehängt; ein|hängen hängt hängte gehängt; aus|hängen hängt hängte gehängt
auf|hängen hängt hängte gehängt
"""
_TABLE = {row[0]: row[1:] for row in map(str.split, re.split("[;\n]", _IRREGULAR)) if row}
_INSEPARABLE = re.compile(
    "(be|emp|ent|er|ge|miss|ver|zer|über|unter|hinter|wider|wieder|durch|um|voll)"
    "(?=[^aeiouäöü]*[aeiouäöü].*e[lr]?n$)"
)
_ONLY_LOOK_PREFIXED = frozenset("bessern betteln ernten erben geistern".split())
_WITH_SEIN = frozenset(
    "sein werden bleiben gehen kommen fahren fallen laufen fliegen springen steigen sinken wachsen "
    "sterben geschehen passieren gelingen gelangen erscheinen verschwinden entstehen scheitern "
    "folgen reisen auf|treten ab|stürzen fehl|schlagen zurück|kehren auf|wachen ab|laufen "
    "aus|fallen an|kommen vor|kommen verloren|gehen aus|gehen ein|frieren auf|tauchen".split()
)
MODALS = frozenset("dürfen können mögen möchten müssen sollen wollen werden".split())
_SUBJUNCTIVES = {"sollen": "sollte", "wollen": "wollte", "stehen": "stünde"}
_UMLAUTS = str.maketrans("aou", "äöü")


class Verb(NamedTuple):
    """All forms but `prefix` lack the separable prefix."""

    prefix: str
    base: str
    third: str
    past: str
    base_participle: str

    @property
    def infinitive(self) -> str:
        return self.prefix + self.base

    @property
    def participle(self) -> str:
        return self.prefix + self.base_participle

    @property
    def present_participle(self) -> str:
        return self.infinitive[:-1] + ("end" if self.base in ("tun", "sein") else "nd")

    def finite(self, person: str, past: bool = False, subjunctive: bool = False) -> str:
        """`person` is "ich", "du", "er" or "plural", which the polite Sie shares."""
        if subjunctive or past or self.base == "möchten":
            stem = self._subjunctive() if subjunctive else self.past if past else self.third
            ending = {"plural": "n" if stem.endswith("e") else "en", "du": "st"}
            return stem + ending.get(person, "")
        if self.base == "sein":
            return {"ich": "bin", "du": "bist", "er": "ist"}.get(person, "sind")
        if person == "plural":
            return self.base
        like_a_modal = not self.third.endswith(("t", "d"))
        if person == "ich":
            return self.third if like_a_modal else _stem(self.base) + "e"
        if person == "du":
            stem = self.third if like_a_modal else self.third[:-1]
            return stem + ("t" if stem[-1:] in "sßzx" else "st")
        return self.third

    def _subjunctive(self) -> str:
        if self.base in _SUBJUNCTIVES:
            return _SUBJUNCTIVES[self.base]
        if self.base == "möchten":
            return self.third
        stem = self.past.translate(_UMLAUTS) if self.base in _TABLE else self.past
        return stem.removesuffix("e") + "e"


def _stem(infinitive: str) -> str:
    return infinitive[:-2] if infinitive.endswith("en") else infinitive[:-1]


@lru_cache(maxsize=4096)
def verb(word: str) -> Verb:
    prefix, _, base = word.rpartition("|")
    if forms := _TABLE.get(word) or _TABLE.get(base):
        return Verb(prefix, base, *forms)
    bound = None if base in _ONLY_LOOK_PREFIXED else _INSEPARABLE.match(base)
    if bound and (forms := _TABLE.get(rest := base[bound.end() :])):
        third, past, participle = forms
        if participle.startswith("ge") and not rest.startswith(("gew", "gen", "gesch", "geli")):
            participle = participle[2:]
        return Verb(prefix, base, bound[1] + third, bound[1] + past, bound[1] + participle)
    stem = _stem(base)
    if re.search("([dt]|[^aeiouäöülrhmn][mn]|ch[mn])$", stem):
        stem += "e"
    unstressed = bound or re.search("[aeiouäöüy].*ieren$", base)
    return Verb(prefix, base, stem + "t", stem + "te", ("" if unstressed else "ge") + stem + "t")


def takes_sein(word: str) -> bool:
    return word in _WITH_SEIN


def is_infinitive(word: str) -> bool:
    return word.endswith(("en", "ern", "eln", "tun", "sein"))
