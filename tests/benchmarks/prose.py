"""A million words of real prose, from the training parts of the corpora."""

import html
import json
import re


def paragraphs(data):
    for line in (data / "quantities" / "train.jsonl").read_text().splitlines():
        yield json.loads(line)["text"]
    for path in sorted((data / "dates" / "train").iterdir()):
        yield from html.unescape(re.sub("<[^>]+>", "", path.read_text())).split("\n")
    for line in (data / "diseases" / "train.txt").read_text().splitlines():
        if re.match(r"\d+\|[ta]\|", line):
            yield line.split("|", 2)[2]
    for line in (data / "english-german" / "train.tsv").read_text().splitlines()[1:]:
        yield line.split("\t")[1]


def prose(data, words=1_000_000):
    """A paragraph on each line, with blank lines between. The texts repeat about four times."""
    once = [" ".join(each.split()) for each in paragraphs(data) if each.strip()]
    chosen, count = [], 0
    while count < words:
        chosen.append(once[len(chosen) % len(once)])
        count += chosen[-1].count(" ") + 1
    return "\n\n".join(chosen) + "\n"
