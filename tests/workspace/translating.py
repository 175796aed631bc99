"""A small grammar that translates, on the scans of the `german` sample."""

import json

from grammardsl.grammars.manifest import locate, read_manifest

WORDS = """\
the (det) = der
you (pron) = Sie
to save = speichern
to open = öffnen
to know = wissen; kennen
file = die Akte, Akten
answer = die Antwort, Antworten
"""
PAIRS = """\
en\tde
Save the file.\tSpeichern Sie die Datei.
Open the folder.\tÖffnen Sie den Ordner.
You know the answer.\tSie kennen die Antwort.
Save the answer. Open the file.\tSpeichern Sie die Antwort. Öffnen Sie die Akte.
"""


def write_translator(folder):
    """Returns the grammar's folder and the file of pairs."""
    folder.mkdir()
    scans = [str(path) for path in read_manifest(locate("german")).scans]
    (folder / "grammar.toml").write_text(
        f"scans = {json.dumps(scans)}\n[translation]\n"
        'language = "german"\ndictionaries = ["words.dict"]\nchoices = "choices.txt"\n',
        encoding="utf-8",
    )
    (folder / "words.dict").write_text(WORDS, encoding="utf-8")
    (folder / "pairs.tsv").write_text(PAIRS, encoding="utf-8")
    return folder, [folder / "pairs.tsv"]
