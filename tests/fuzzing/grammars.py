"""Targets for what an author writes: scans, grammar.toml, lists, queries and NLTK grammars."""

import re
import shutil
from functools import partial
from pathlib import Path

from grammardsl.grammars import samples
from grammardsl.grammars.grammar import load
from grammardsl.grammars.importing.nltk_grammar import convert
from grammardsl.grammars.importing.nltk_sources import find_grammar
from grammardsl.grammars.manifest import read_manifest
from grammardsl.scans.kinds import BUILT_IN
from tests.fuzzing.subjects import SENTENCE, Subject, examples, one_of, run, written

LISTS = {
    "np.defs": 'use "more.defs"\nnoun = <NN*> | words("words.txt")\nnouns = noun+ (<CC> nouns)?\n',
    "more.defs": 'article = <DT "a"|"the"> | /[Tt]h.s/\n',
    "words.txt": "# Things\nfile\nnew file  # a phrase\nC#\n",
    "lexicon.txt": "# A word, and its tags\ncopy VB NN\ndisk NN\n",
    "retag.scan": '^ [/VB "copy"]\n',
    "classes.txt": "# A word, and its features\ncopy VB class=move\ndisk class=thing\n",
    "synonyms.txt": "# Alike\nfile disk\ncopy save\n",
}
LIST_SCANS = [
    'match tagger\nlexicon "lexicon.txt"\ncorrections "retag.scan"\n',
    'use "np.defs"\n[np article? <JJ>* nouns]\n',
    'match chart\nfeature class = move|thing\nlexicon "classes.txt"\n[s @<VB class=move> <np>]\n',
    'match discourse\nsynonyms "synonyms.txt"\n',
]
QUERIES = ['<DT> <JJ>+ "file"', "<TO> [x article @nouns] !<IN>", "^ <!np>{1,2}? &/f.*/ . $"]
QUERIES += ['words("words.txt") | <np !"it" number=plural>', "[/NN <VB>]"]
NLTK = "NP: {<DT|PP\\$>?<JJ.*>{0,2}<NN>+} # a\n <NN>}{<DT>\n <NN>{}<NN>\nPP: <VB>{<IN|TO>(<NP>)}\n"


def _sample_folders():
    shutil.copytree(samples.CORPORA, "corpora")
    copy = shutil.copytree(samples.GRAMMARS, Path("sample_grammars").absolute())
    return [copy / sample for sample in samples.sample_names()]


def _texts(folder, pattern, language):
    """The manual's examples go with the sample "manual"."""
    texts = [path.read_text() for path in sorted(folder.glob(pattern))]
    texts += examples(language) if folder.name == "manual" else []
    return [re.sub(r"(?m)^#.*\n", "", text) for text in texts]


def _kind_of(text):
    return next((kind for kind in BUILT_IN if re.search(rf"(?m)^match {kind}\b", text)), None)


def scans(kinds):
    for folder in _sample_folders():
        path = folder / "fuzzed.scan"
        if seeds := [text for text in _texts(folder, "*.scan", "scan|") if _kind_of(text) in kinds]:
            yield Subject(path, lambda _, path=path: load(path).parse(SENTENCE), seeds)


def manifests():
    for folder in _sample_folders():
        seeds = _texts(folder, "grammar.toml", "toml")
        yield Subject(folder / "grammar.toml", lambda _, at=folder: read_manifest(at), seeds)


def _grammar_with_lists():
    names = [written(f"g/{n}.scan", text).name for n, text in enumerate(LIST_SCANS)]
    written("g/grammar.toml", f"scans = {names}")
    written("raw.txt", "Copy the new file to a disk. Save the disk.\n")
    return [written(f"g/{name}", text) for name, text in LISTS.items()]


def lists():
    use = one_of("parse g raw.txt", "check g raw.txt", "why g raw.txt --sentence 1 --span 0:4")
    return [Subject(path, use) for path in _grammar_with_lists()]


def queries():
    def find(data):
        options = ["", "--inside --json", "--scan 2 --parts", "--scan 3 --inside"][len(data) % 4]
        # Python gives a command line's stray bytes as surrogates.
        run(f"find --grammar g {options} --", data.decode(errors="surrogateescape"), "raw.txt")

    _grammar_with_lists()
    return [Subject(Path("query"), find, QUERIES, names_file=False)]


def nltk():
    def convert_and_parse(path, _):
        files = convert(find_grammar(path))
        load(Path.cwd(), {Path.cwd() / name: text for name, text in files.items()}).parse(SENTENCE)

    programs = [*examples("python", "nltk"), f"RegexpParser({NLTK!r}, loop=2)"]
    for path, seeds in ((Path("chunker.txt"), [NLTK]), (Path("chunker.py"), programs)):
        yield Subject(path, partial(convert_and_parse, path), seeds)


TARGETS = {
    "rules": partial(scans, {None}),
    "chart": partial(scans, {"chart"}),
    "settings": partial(scans, set(BUILT_IN) - {"chart"}),
    "manifest": manifests,
    "lists": lists,
    "query": queries,
    "nltk": nltk,
}
