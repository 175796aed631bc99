import random
import re

import pytest

from grammardsl import read_corpus
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.checking.examples import run_tests
from grammardsl.editing.names import Names
from grammardsl.editing.renaming import applied, renamed
from grammardsl.formats.trees.terms import format_terms
from grammardsl.grammars import samples
from grammardsl.grammars.evaluating import scores_of
from grammardsl.grammars.grammar import load


def names_in(folder, **files):
    return Names({folder / name.replace("_", "."): text for name, text in files.items()})


def first(names, name, kind=None):
    uses = (use for path in names.texts for use in names.in_file(path))
    return next(use for use in uses if use.name == name and kind in (None, use.kind))


def after(names, old, new, reference=(), kind=None):
    changes = renamed(names, first(names, old, kind), new, reference)
    return {path.name: text for path, text in applied(names.texts, changes).items()}


def test_a_name_is_seen_through_use_and_not_by_other_scans(tmp_path):
    names = names_in(
        tmp_path,
        a_scan='use "c.defs"\n[np noun <IN noun>] # noun\n',
        b_scan='noun = "noun"\n[x noun]',
        c_defs="noun = <NN>",
    )
    [found] = names.definitions(names.at(tmp_path / "a.scan", 1, 5))
    assert (found.path.name, found.row, found.start, found.end) == ("c.defs", 0, 0, 4)
    assert after(names, "noun", "n") == {
        "a.scan": 'use "c.defs"\n[np n <IN n>] # noun\n',
        "c.defs": "n = <NN>",
    }


def test_a_used_file_ties_together_the_scans_that_define_its_name(tmp_path):
    scan = 'use "c.defs"\nnoun = <NN>'
    names = names_in(tmp_path, a_scan=scan, b_scan=scan, c_defs="nouns = noun+")
    assert len(after(names, "noun", "n")) == 3
    assert len(names.definitions(first(names, "noun"))) == 1


def test_a_broken_line_hides_only_itself(tmp_path):
    names = names_in(tmp_path, a_scan='[np ( "😀" noun <NN\ntest [np\nnoun = <NN>\n[x noun]')
    assert [(u.row, u.start) for u in names.usages(first(names, "noun"))] == [
        (0, 10),
        (2, 0),
        (3, 3),
    ]


def test_a_list_leads_to_its_file_which_is_read_with_the_grammar(tmp_path):
    (tmp_path / "a.scan").write_text("")
    (tmp_path / "l.txt").write_text("of")
    names = Names.of(tmp_path, {tmp_path / "a.scan": '[p words("l.txt") <IN words("l.txt")>]'})
    use = first(names, "l.txt")
    assert [each.path.name for each in names.definitions(use)] == ["l.txt"]
    assert len(names.usages(use)) == 2
    assert names.texts[tmp_path / "l.txt"] == "of\n"


EVERY_PLACE = """\
within <@|x>
[@ <!@ "np" np=np> np words([@]) => "np({head <@>})"]
[y v={@}-{@.np}{text(@)}{earlier(@).np}{lower("np")} <@>]
[z np=1 v={np} <@>]
test [@[np=np] np/NN] # [np
    [@ a/DT]
test [text] "np [@ a] \\[np b"
"""
MANIFEST = """\
scans = ["a.scan"]  # np
scored = [
  "@",
]
[labels]
@ = "NP"
[extract]
labels = ['@']
[minimum]
@.f1 = 0.5
"@.recall" = 0.5
"""


def test_a_label_is_renamed_wherever_it_is_meant_and_nowhere_else(tmp_path):
    names = names_in(
        tmp_path, a_scan=EVERY_PLACE.replace("@", "np"), grammar_toml=MANIFEST.replace("@", "np")
    )
    assert after(names, "np", "noun", ["NP"], "label") == {
        "a.scan": EVERY_PLACE.replace("@", "noun"),
        "grammar.toml": MANIFEST.replace("@", "noun"),
    }


@pytest.mark.parametrize(
    ("before", "expected"),
    [
        ("", '\n[labels]\nn = "np"\n'),
        ("[labels]\np = []", '[labels]\nn = "np"\np = []'),
        ("labels = {p = []}", 'labels = { n = "np",p = []}'),
        ("labels.p = []", 'labels.n = "np"\nlabels.p = []'),
        ('scored = ["np"]\n[labels]\nnp = ["np"]', 'scored = ["np"]\n[labels]\nn = ["np"]'),
    ],
)
def test_a_label_of_the_reference_is_mapped_to_it(tmp_path, before, expected):
    names = names_in(tmp_path, a_scan="[np <NN>]", grammar_toml=before)
    assert after(names, "np", "n", ["np"])["grammar.toml"] == expected


def test_a_value_is_a_name_only_if_that_is_a_choice_of_words(tmp_path):
    text = 'a = "x"\nb = <NN>\nc = "y"\n[l f=c <NN lemma=a|b f=c>]'
    names = names_in(tmp_path, a_scan=text)
    ends = [after(names, old, "n")["a.scan"].rpartition("<NN ")[2] for old in "abc"]
    assert ends == ["lemma=n|b f=c>]", "lemma=a|b f=c>]", "lemma=a|b f=c|n>]"]


def test_a_tables_column_still_comes_before_the_part_of_its_name(tmp_path):
    rule = '[x v={unit} table("t.tsv") [unit <NN>]]'
    names = names_in(tmp_path, a_scan=rule, t_tsv="# word\tunit\na\tb")
    assert after(names, "unit", "u") == {"a.scan": '[x v={(unit|u)} table("t.tsv") [u <NN>]]'}


def test_a_wildcard_goes_on_matching(tmp_path):
    names = names_in(tmp_path, a_scan="[np <NN>]\n[x <!n*|JJ>]")
    assert after(names, "np", "group") == {"a.scan": "[group <NN>]\n[x <!n*|group|JJ>]"}


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("noun", "a b", "cannot be a name"),
        ("noun", "repeat", "word of the rule language"),
        ("noun", "verb", "already in use at a.scan:2"),
        ("np", "", "cannot be a label"),
        ("np", "vg", "already in use at a.scan:4"),
        ("np", "DT", "is a tag"),
        ("np", "VBX", r"<VB\*> at a.scan:2 would match"),
    ],
)
def test_a_bad_name_or_a_clash_is_refused(tmp_path, old, new, cause):
    text = "noun = <NN>\nverb = <VB*>\n[np noun]\n[vg verb]\ntest a/DT"
    with pytest.raises(GrammarDslError, match=cause):
        after(names_in(tmp_path, a_scan=text), old, new)


REFUSED = {
    "quantities": ("unit",),
    "discourse": ("S", "NP", "VP", "PP"),
    "analogy": ("NP", "VP", "PP", "ADJP", "ADVP", "PRT", "WHNP", "WHADVP"),
    "manual-taught": ("np", "pp"),
}


@pytest.mark.parametrize("sample", samples.sample_names())
def test_renaming_everything_in_a_sample_changes_only_the_labels(sample):
    grammar, folder = load(sample), samples.GRAMMARS / sample
    corpus = read_corpus(grammar.manifest.corpus[0], options=grammar.read_options)
    scores = scores_of(grammar, corpus)
    names, labels, chance = Names.of(folder), {}, random.Random(0)
    todo = {(u.path, u.name, u.kind) for p in names.texts for u in names.in_file(p) if u.defines}
    for number, (path, old, kind) in enumerate(chance.sample(sorted(todo), len(todo))):
        use = next((u for u in names.in_file(path) if (u.name, u.kind) == (old, kind)), None)
        if use is None:
            continue
        new = "_" * old.startswith("_") + f"{chance.choice('aqz')}{number}x"
        if kind == "label" and old in REFUSED.get(sample, ()):
            with pytest.raises(GrammarDslError, match=r"of its own|both fill the field|trees in"):
                renamed(names, use, new)
            continue
        labels |= {new: old} if kind == "label" else {}
        changes = renamed(names, use, new, scores.reference_labels)
        names = Names(names.texts | applied(names.texts, changes))
    changed = load(folder, names.texts)

    def output(grammar):
        for sentence in grammar.parse_all([*corpus][:40]):
            spans = [(labels.get(s.label, s.label), *s[1:5]) for s in sentence.spans]
            terms = re.sub(r"_?[aqz]\d+x", restored, format_terms(sentence))
            yield sentence.tags, spans, terms.replace("'", "").lower()  # Prolog quotes capitals

    def restored(found):
        return labels[found[0]]

    assert [*output(changed)] == [*output(grammar)]
    assert scores_of(changed, corpus).overall == scores.overall
    assert [result for result in run_tests(changed) if not result.passed] == []
