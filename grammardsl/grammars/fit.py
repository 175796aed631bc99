"""Whether a grammar and its input mean the same by their tags and labels."""

from __future__ import annotations

from difflib import SequenceMatcher
from typing import TYPE_CHECKING

from grammardsl.model.sentence import Sentence
from grammardsl.model.tagsets import PENN, UNIVERSAL, tagset_of, tagset_tested
from grammardsl.scans.common.protocol import Trait

if TYPE_CHECKING:
    from grammardsl.grammars.grammar import Grammar
    from grammardsl.model.corpus import Corpus

_LEARN = 'learn a tagger for them with "grammardsl learn tagger" and make it the first scan'


def tag_notes(grammar: Grammar, text: Corpus | Sentence) -> tuple[str, ...]:
    """What the author should know of the tags that the rules meet in that text."""
    running = grammar.set_for(text)
    return (*running.notes, *filter(None, [_other_tags(running, text)]))


def _other_tags(grammar: Grammar, text: Corpus | Sentence) -> str:
    taggers = [scan for scan in grammar.scans if Trait.GIVES_TAGS in scan.traits]
    rest = [scan for scan in grammar.scans if scan not in taggers]
    made = {name for scan in rest for name in (*scan.labels, *scan.tags)}
    tested = {choice for scan in rest for choice in scan.tested}
    wanted = [c for c in tested if str(c)[:1].isupper() and not any(map(c.matches, made))]
    if not wanted or not len(text.words if isinstance(text, Sentence) else text):
        return ""
    if isinstance(text, Sentence):
        own = set(text.tags) - {""}
    else:
        from grammardsl.model.layer import Layer

        own = set(Layer.of_input(text).tags_in_use) - {""}
    given = own or {tag for scan in taggers for tag in scan.tags}
    needs, has = tagset_tested(wanted), tagset_of(given)
    absent = sorted(str(choice) for choice in wanted if not any(map(choice.matches, given)))
    asked = f"The rules ask for {_name(needs)}tags such as {', '.join(absent[:3])}"
    if not given:
        default = " (the default tagger gives only Penn tags)"
        return (
            ""
            if taggers
            else (f"{asked}, but the words have none{default}. Give tagged input, or {_LEARN}.")
        )
    # A short text lacks most tags of any set, so only a set that is plainly another one counts.
    foreign = needs and needs is not has and 2 * len(absent) > len(wanted)
    if not (foreign and (has or len(absent) == len(wanted))) and (own or len(absent) < len(wanted)):
        return ""
    examples = ", ".join(sorted(tag for tag in given if tag[0].isalpha())[:3])
    met = f"{_name(has) or 'other '}tags" + f" such as {examples}" * bool(examples)
    if not own:
        return f"{asked}, but the tagger gives {met}. Use its tags, or {_LEARN} in its place."
    if not isinstance(text, Sentence) and "conllu" in text.formats:
        cure = f"try --tags {'xpos' if needs is PENN else 'upos'}"
    elif needs is PENN:
        cure = "tag the words afresh with --retag"
    else:
        cure = f"{_LEARN}, with --retag"
    return f"{asked}, but the input has {met}. Use its tags, or {cure}."


def _name(tagset: object) -> str:
    return "Penn " if tagset is PENN else "universal " if tagset is UNIVERSAL else ""


def misnamed_labels(grammar: Grammar, corpus: Corpus) -> dict[str, str]:
    """Our unscored labels, each with the reference's label that it seems to be meant for."""
    mapping = grammar.manifest.labels
    ours = {label for scan in grammar.scans for label in scan.labels}
    theirs = {corpus.tables.symbols.values[n] for n in corpus.reference_labels}
    unbuilt = sorted(theirs - {each for label in ours for each in mapping.get(label, (label,))})
    tested = {choice for scan in grammar.scans for choice in scan.tested}
    found = {}
    for label in sorted(ours - theirs - set(mapping)):
        twins = [each for each in unbuilt if _letters(each) == _letters(label)]
        # A label that other rules build on is a helper, which may well resemble a scored one.
        if not any(choice.matches(label) for choice in tested):
            twins += (each for each in unbuilt if _alike(_letters(each), _letters(label)))
        if twins:
            found[label] = twins[0]
    return found


def misnaming(ours: str, theirs: str) -> str:
    return (
        f'The grammar builds "{ours}" and the reference has "{theirs}". To score one as the '
        f'other, put {ours} = "{theirs}" under [labels] in grammar.toml.'
    )


def _letters(label: str) -> str:
    return "".join(filter(str.isalnum, label.casefold()))


def _alike(one: str, other: str) -> bool:
    """Letters swapped, a slip of one, or a name cut short, as PER for PERSON."""
    short, long = sorted((one, other), key=len)
    cut_short = len(short) > 2 and long.startswith(short)
    close = SequenceMatcher(None, one, other).ratio() >= 0.8
    return cut_short or close or sorted(one) == sorted(other)
