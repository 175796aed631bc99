"""A grammar small enough to score in one's head.

The reference has four np and two vg. NARROW finds the np of sentences 1 and 3, and a wrong one
in sentence 2. WIDE gets sentence 2 right as well. Nothing finds the pronoun of sentence 4.
"""

NARROW = "[np <DT>? <NN>]\n"
WIDE = "[np <DT>? <JJ>* <NN>]\n"
MANIFEST = """\
# The order matters.
scans = [
    "nouns.scan",  # things
    "verbs.scan",  # doings
]
corpus = "corpus.txt"
"""
CORPUS = """\
[vg save/VB] [np the/DT file/NN]
[vg open/VB] [np a/DT new/JJ window/NN]
[np text/NN]
[np it/PRP]
"""


def shorten_pauses(monkeypatch):
    """The background jobs wait for a lull in the typing, which only costs a test time."""
    for pause in (
        "pipeline.TYPING_PAUSE",
        "pipeline.REVIEW_PAUSE",
        "pipeline.WEIGHING_PAUSE",
        "history.recorder._PAUSE",
    ):
        monkeypatch.setattr(f"grammardsl.workspace.{pause}", 0.005)


def write_project(folder):
    folder.mkdir()
    (folder / "grammar.toml").write_text(MANIFEST)
    (folder / "nouns.scan").write_text(NARROW)
    (folder / "verbs.scan").write_text("[vg <VB>]\n")
    (folder / "corpus.txt").write_text(CORPUS)
    return folder
