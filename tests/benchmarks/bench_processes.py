"""Whole processes, from files to output, beside spaCy and CG-3. The outputs must agree."""

import gc
import json
import re
import shutil
import subprocess
import sys
import tempfile
import tracemalloc
from collections import Counter
from pathlib import Path

from grammardsl import read_corpus
from tests.benchmarks.measuring import Figure, duration, forget_grammars, speed_up, timed
from tests.benchmarks.prose import prose

GRAMMARDSL = [sys.executable, "-c", "from grammardsl_tui.main import main; main()"]
MONTHS = "january february march april june july august september october november december"
WORD_RULES = f"""
[date ({" | ".join(f'"{month}"' for month in MONTHS.split())}) /\\d{{4}}/]
[count /\\d+/ ("patients" | "families" | "men" | "years")]
[link "as well as" | "in order to" | "such as" | "due to"]
"""
SPACY = f"""
import sys, spacy
from spacy.matcher import Matcher
nlp = spacy.blank("en")
nlp.add_pipe("sentencizer")
matcher = Matcher(nlp.vocab)
matcher.add("date", [[{{"LOWER": {{"IN": {MONTHS.split()}}}}}, {{"SHAPE": "dddd", "LENGTH": 4}}]])
nouns = ["patients", "families", "men", "years"]
matcher.add("count", [[{{"IS_DIGIT": True}}, {{"LOWER": {{"IN": nouns}}}}]])
links = ["as well as", "in order to", "such as", "due to"]
matcher.add("link", [[{{"LOWER": word}} for word in link.split()] for link in links])
for doc in nlp.pipe(line.strip() for line in open(sys.argv[1]) if line.strip()):
    for span in matcher(doc, as_spans=True):
        print(span.label_, span.text, sep="\\t")
"""
ONE_EXPRESSION = r"""
import re, sys
print(len(re.findall(r"\w+|[^\w\s]", open(sys.argv[1], encoding="utf-8").read())))
"""
# Each rule marks words by their tag and that of the word before, as a constraint grammar does.
CHUNKS = [
    ("NP", "DT PRP$", "JJ JJR JJS CD NN NNS NNP NNPS"),
    ("PRO", "PRP WP WDT EX", ""),
    ("VP", "MD", "VB VBD VBG VBN VBP VBZ"),
    ("SBAR", "WRB", ""),
    ("PP", "IN TO", ""),
    ("CONJ", "CC", ""),
    ("ADVP", "", "RB RBR RBS"),
    ("PRT", "RP", ""),
]


def measure(data):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield from against_spacy(folder, data)
        if shutil.which("vislcg3"):
            yield against_cg3(folder, data)
        yield in_two_processes(folder)
        yield held_in_memory("raw text", folder / "prose.txt")
        for treebank in (data / "manual-ud" / "train.conllu", data / "howto-ud" / "train"):
            if treebank.exists():
                yield held_in_memory("CoNLL-U", treebank)


def process(command, folder, runs=3):
    """The least time of a few runs, and the output."""
    times = []
    for _ in range(runs):
        with (folder / "out").open("w") as out:
            options = {"cwd": folder, "stdout": out, "stderr": subprocess.DEVNULL, "check": True}
            times.append(timed(lambda options=options: subprocess.run(command, **options))[0])
    return min(times), (folder / "out").read_text()


def against_spacy(folder, data):
    (folder / "prose.txt").write_text(prose(data))
    (folder / "words.scan").write_text(WORD_RULES)
    peer, theirs = process([sys.executable, "-c", SPACY, "prose.txt"], folder, 2)
    command = [*GRAMMARDSL, "extract", "words.scan", "prose.txt", "--to", "jsonl"]
    seconds, ours = process(command, folder)
    found = Counter((row["label"], row["text"]) for row in map(json.loads, ours.splitlines()))
    agree(found, Counter(tuple(line.split("\t")) for line in theirs.splitlines()))
    yield speed_up("`extract` with word-only rules, a million words", seconds, "spaCy", peer, 3)
    limit, count = process([sys.executable, "-c", ONE_EXPRESSION, "prose.txt"], folder)
    yield Figure(
        "The same, beside the limit: decoding and splitting alone",
        duration(seconds),
        f"one regular expression {duration(limit)}",
        f"{seconds / limit:.1f} times as long",
        "none",
        True,
    )
    seconds, parsed = process([*GRAMMARDSL, "parse", "manual", "prose.txt"], folder, 2)
    assert 0.8 < len(re.findall(r"/[^\s/]+(?!\S)", parsed)) / int(count) < 1.1
    yield speed_up("`parse manual` on that prose, with tagging", seconds, "spaCy", peer, 1)


def in_two_processes(folder):
    (folder / "long.txt").write_text(((folder / "prose.txt").read_text() + "\n\n") * 10)
    command = [*GRAMMARDSL, "parse", "manual", "long.txt", "--jobs"]
    (one, theirs), (two, ours) = (process([*command, jobs], folder, 1) for jobs in "12")
    assert ours == theirs != ""
    return speed_up("`parse manual --jobs 2`, ten million words", two, "`--jobs 1`", one, 1.7)


def held_in_memory(kind, file):
    read_corpus(file)  # so that imports are not counted
    forget_grammars()
    tracemalloc.start()
    corpus = read_corpus(file)
    gc.collect()
    size = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    each = size / corpus.tokens
    work = f"A corpus of {kind} in memory, {corpus.tokens:,} tokens"
    result = f"{each:.0f} bytes a token"
    return Figure(work, f"{size / 1e6:.1f} MB", "none", result, "at most 150", each <= 150)


def agree(ours, theirs):
    """The two cut a few words differently, such as "10-15 years", so 97% of rows must be shared."""
    assert (ours & theirs).total() >= 0.97 * (ours | theirs).total() > 0


def against_cg3(folder, data):
    text = ((data / "conll2000" / "train.txt").read_text().rstrip("\n") + "\n\n") * 10
    rows = [line.split() for line in text.splitlines()]
    cohorts = (f'"<{r[0]}>"\n\t"w" {_cg(r[1])}\n' if r else '"<END>"\n\t"w" END\n' for r in rows)
    (folder / "in.conll").write_text(text)
    (folder / "in.cg").write_text("".join(cohorts))
    (folder / "chunks.scan").write_text("".join(_rule(*chunk) for chunk in CHUNKS))
    (folder / "chunks.cg3").write_text(
        'DELIMITERS = "<END>" ;\n' + "".join(_cg_rules(*c) for c in CHUNKS)
    )
    peer, theirs = process(["vislcg3", "-g", "chunks.cg3", "-I", "in.cg"], folder, 2)
    seconds, ours = process(
        [*GRAMMARDSL, "parse", "chunks.scan", "in.conll", "--to", "conll"], folder
    )
    marks = [line.partition("@")[2] or "O" for line in re.findall(r'\t"w" (?!END).*', theirs)]
    assert marks == [line.split()[2] for line in ours.splitlines() if line]
    return speed_up("8 rules on ten times the corpus, columns in and out", seconds, "CG-3", peer, 5)


def _cg(tags):
    return " ".join("T" + re.sub(r"\W", lambda mark: f"_{ord(mark[0])}", t) for t in tags.split())


def _rule(label, opening, rest):
    first, run = (f"<{tags.replace(' ', '|')}>" for tags in (opening, rest))
    body = f"{first} {run}* | {run}+" if opening and rest else first if opening else f"{run}+"
    return f"[{label} {body}]\n"


def _cg_rules(label, opening, rest):
    every = f"LIST {label} = {_cg(f'{opening} {rest}')} ;\n"
    if rest:
        every += f"LIST {label}R = {_cg(rest)} ;\nMAP (@I-{label}) {label}R IF (-1 {label}) ;\n"
    return f"{every}MAP (@B-{label}) {label} ;\n"
