"""A kind of scan that changes nothing, and measures the constructs of its input."""

from grammardsl.scans import kinds
from grammardsl.scans.common.abilities import Measuring
from grammardsl.scans.common.measures import Measure


class Census(Measuring):
    labels = frozenset()

    def apply(self, sentence):
        return sentence

    def measures(self, work):
        work.checkpoint()
        built = [span.label for sentence in work.before.sentences() for span in sentence.spans]
        return [
            Measure("built", "constructs", len(built), "count"),
            *(Measure.share("share", "share", built.count(x), len(built), x) for x in ("np", "vg")),
        ]


def build(file):
    return Census(file.name, file.path)


def install(monkeypatch):
    monkeypatch.setitem(kinds.BUILT_IN, "census", f"{__name__}:build")
