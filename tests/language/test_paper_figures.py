"""Sutcliffe's Figures 1 and 2: two forms of output for one input."""

from grammardsl.formats.writing import write_sentences
from tests.building import corpus_of, grammar_of

INPUT = "save/VB the/DT file/NN under/IN a/DT new/JJ name/NN with/IN the/DT same/JJ extension/NN"
GRAMMAR = (
    """
    noun  = [ns [n <NN*>]+ => "{head}"]
    nouns = [cn noun (<CC> noun)* => "cn({head <CC> else and}, [{terms <ns>}])"]
    phrase = [np [det <DT>?] [cd <CD>?] [adj <JJ>*] nouns
        => "np(cd({head <cd> else ?}), ?), {terms <cn>}"]
    [cnp phrase => "cnp(and, [{terms}])"]
    """.replace("\n    ", "\n"),
    '[cpp [pp [cp [p <IN>] => "p(and, [{head}])"] <cnp>] => "cpp(and, [{terms}])"]',
    '[cvg [vg [v <VB>]] => "cvg(and, [{head}])"]',
)


def printed(scans, format):
    output = grammar_of(*scans).run(corpus_of(INPUT))
    return "".join(write_sentences(output.sentences(), format)).strip()


def figure_1(empty_slots):
    def phrase(determiner, adjective, noun):
        slots = ["[]", f"[adj, {adjective}/'JJ']" if adjective else "[]"]
        middle = "".join(f"{slot}, " for slot in slots if empty_slots or slot != "[]")
        return f"[cnp, [np, [det, {determiner}/'DT'], {middle}[cn, [ns, [n, {noun}/'NN']]]]]"

    return (
        f"[[cvg, [vg, [v, save/'VB']]], {phrase('the', '', 'file')}, "
        f"[cpp, [pp, [cp, [p, under/'IN']], {phrase('a', 'new', 'name')}]], "
        f"[cpp, [pp, [cp, [p, with/'IN']], {phrase('the', 'same', 'extension')}]]]"
    )


def test_the_tree_is_figure_1():
    assert printed(GRAMMAR, "prolog") == figure_1(empty_slots=False)


def test_the_terms_of_the_same_grammar_are_figure_2():
    def phrase(noun):
        return f"cnp(and, [np(cd(?), ?), cn(and, [{noun}])])"

    assert printed(GRAMMAR, "terms") == (
        f"[cvg(and, [save]), {phrase('file')}, "
        f"cpp(and, [pp(p(and, [under]), {phrase('name')})]), "
        f"cpp(and, [pp(p(and, [with]), {phrase('extension')})])]"
    )


def test_templates_can_print_the_empty_slots_of_figure_1():
    scans = (
        "[cnp [np [det <DT> L] [cd <CD>? L] [adj <JJ>* L] [cn [ns [n <NN> L] L] L] => "
        '"[np, {terms <det>}, {terms <cd> else []}, {terms <adj> else []}, {terms <cn>}]"] L]',
        "[cpp [pp [cp [p <IN> L] L] <cnp> L] L]",
        "[cvg [vg [v <VB> L] L] L]",
    )
    as_lists = [scan.replace(" L]", ' => "[{label}, {terms}]"]') for scan in scans]
    assert printed(as_lists, "terms") == figure_1(empty_slots=True)
