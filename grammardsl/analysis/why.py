"""Why a construct is there, or is not, followed through all the scans of a grammar."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from grammardsl.base.diagnostics import GrammarDslError, counted, did_you_mean
from grammardsl.grammars.fit import misnamed_labels
from grammardsl.grammars.grammar import Grammar
from grammardsl.model.sentence import Sentence, Span
from grammardsl.scans.common.abilities import Ranking, Ruled, narrator
from grammardsl.scans.common.explanation import Explanation, Move, Question, quoted
from grammardsl.scans.common.parses import Parses

if TYPE_CHECKING:
    from grammardsl.model.layer import Layer


class Step(NamedTuple):
    """A move, and the index of the scan that made it. The input is a step of scan -1."""

    scan: int
    move: Move


@dataclass(frozen=True)
class Trace:
    """One sentence's way through a grammar. `stages` are its input, then each scan's output."""

    grammar: Grammar
    reference: Sentence
    stages: Sequence[Sentence]
    layers: Sequence[Layer] | None = None
    index: int = 0

    @staticmethod
    def of_sentence(grammar: Grammar, sentence: Sentence) -> Trace:
        """The sentence's own brackets are its reference."""
        return Trace(grammar, sentence, [sentence.bare(), *grammar.trace(sentence)])

    @staticmethod
    def of_layers(grammar: Grammar, layers: Sequence[Layer], index: int) -> Trace:
        """Sentence `index` (from 0) of a corpus that a cascade has run over."""
        stages = [layer.sentence(index) for layer in layers]
        return Trace(grammar, layers[0].corpus[index], stages, layers, index)

    @property
    def output(self) -> Sentence:
        return self.stages[-1]

    def steps(self) -> list[Step]:
        """The input, then every move of every scan."""
        steps = [Step(-1, Move(self.stages[0], 0, 0, "The input."))]
        for index, scan in enumerate(self.grammar.scans):
            steps += (Step(index, move) for move in narrator(scan).moves(self._question(index)))
        return steps

    def parses(self, most: int) -> Parses | None:
        """The likeliest parses of the last scan that ranks any."""
        ranking = [(n, s) for n, s in enumerate(self.grammar.scans) if isinstance(s, Ranking)]
        return next((s.ranking(self._question(n), most) for n, s in reversed(ranking)), None)

    def check_span(self, start: int, end: int) -> None:
        size = len(self.output.words)
        if not 0 <= start < end <= size:
            fault = "holds no word of" if 0 <= end <= start <= size else "is not inside"
            raise GrammarDslError(
                f"the span {start}:{end} {fault} this sentence of {counted(size, 'word')}. "
                f"Words count from 0, so the whole sentence is 0:{size}."
            )

    def explain(self, start: int, end: int, label: str | None = None) -> list[Explanation]:
        """Each construct that the output or the reference has on those words, or else the nearest
        miss. A single word's new tag is explained too. Raises GrammarDslError for a bad span.
        """
        self.check_span(start, end)
        built = [span for span in self.output.spans if span[1:3] == (start, end)]
        wanted = [span.label for span in self.reference.spans if span[1:3] == (start, end)]
        if label:
            built = [span for span in built if span.label in {label, *self._ours(label)}]
            wanted = [] if built else [label]
        have = {span.label for span in built}
        found = [self.why(span) for span in built]
        found += (
            self.why_not(each, start, end) for each in wanted if have.isdisjoint(self._ours(each))
        )
        if not found:
            labels = sorted({each for scan in self.grammar.scans for each in scan.labels})
            causes = [self.why_not(each, start, end) for each in labels or ["construct"]]
            found.append(max(causes, key=lambda cause: cause.nearness))
        if end - start == 1 and (retagged := self.why_tagged(start)):
            found.append(retagged)
        return found

    def why(self, span: Span) -> Explanation:
        """How a construct of any stage was built."""
        makers = [
            index
            for index, stage in enumerate(self.stages[1:])
            if stage.brackets.count(span[:3]) > self.stages[index].brackets.count(span[:3])
        ]
        scans = self.grammar.scans
        # A scan may build again what its input had, so the origin need not be among the makers.
        named = [
            index
            for index, scan in enumerate(scans)
            if span.origin
            and scan.name == span.origin.scan
            and span[:3] in self.stages[index + 1].brackets
        ]
        index = (named or makers)[-1]
        return scans[index].why(self._question(index), span)

    def why_tagged(self, position: int, before_scan: int | None = None) -> Explanation | None:
        """The last change to a word's tag, if a scan made one."""
        for index in reversed(range(len(self.grammar.scans))[:before_scan]):
            if self.stages[index].tags[position] != self.stages[index + 1].tags[position]:
                return narrator(self.grammar.scans[index]).why_tagged(
                    self._question(index), position
                )
        return None

    def why_not(self, label: str, start: int, end: int) -> Explanation:
        """The likeliest cause of an absence. `label` is the reference's, or one of ours."""
        return self._why_not(self._ours(label), Span(label, start, end), len(self.grammar.scans))

    def _why_not(self, labels: Sequence[str], span: Span, before_scan: int) -> Explanation:
        scans = self.grammar.scans
        causes = []
        for index, scan in enumerate(scans[:before_scan]):
            for label in (each for each in labels if each in scan.labels):
                ours = span._replace(label=label)
                if ours[:3] in self.stages[index + 1].brackets:
                    return self._spent(ours, index)
                causes.append((scan.why_not(self._question(index), ours), index))
        if causes:
            return self._followed(*max(causes, key=lambda each: each[0].nearness))
        later = next((scan for scan in scans if not scan.labels.isdisjoint(labels)), None)
        if later:
            message = f"{span.label} is first built by {later.name}, which does not run before it."
            return Explanation("no-rule", message, *span[:3], later.name, path=later.path)
        advice = self._other_spelling(span.label)
        return Explanation("no-rule", f"No rule builds {span.label}.{advice}", *span[:3])

    def _other_spelling(self, label: str) -> str:
        """A label of the reference is no slip of the user's, however like one of ours it is."""
        ours = sorted({each for scan in self.grammar.scans for each in scan.labels})
        theirs = {span.label for span in self.reference.spans}
        if self.layers:
            corpus = self.layers[0].corpus
            theirs |= {corpus.tables.symbols.values[n] for n in corpus.reference_labels}
        if label not in theirs:
            return did_you_mean(label, ours)
        unscored = (each for each in ours if each not in {*theirs, *self.grammar.manifest.labels})
        twin = next((each for each in unscored if each.casefold() == label.casefold()), None)
        if self.layers and not twin:
            misnamed = misnamed_labels(self.grammar, self.layers[0].corpus)
            twin = next((each for each, meant in misnamed.items() if meant == label), None)
        return f' To score {twin} as {label}, put {twin} = "{label}" under [labels].' * bool(twin)

    def _spent(self, span: Span, maker: int) -> Explanation:
        """The construct was built, so either a later scan undid it or it is wanted twice."""
        for index in range(maker + 1, len(self.grammar.scans)):
            if span[:3] not in self.stages[index + 1].brackets:
                return narrator(self.grammar.scans[index]).why_undone(self._question(index), span)
        built = self.why(span)
        message = f"{built.message[:-1]}, once, and the reference has more constructs there."
        return replace(built, kind="once", message=message)

    def _followed(self, cause: Explanation, index: int) -> Explanation:
        if taker := cause.taker:
            built = self.why(taker)
            words = quoted(self.output, taker.start, taker.end)
            line = f"line {built.line} of " if built.rule is not None else ""
            message = f"Before that could match, {line}{built.scan} took {words} as {taker.label}."
            return replace(
                built,
                kind="taken",
                message=message,
                label=cause.label,
                start=cause.start,
                end=cause.end,
                taker=taker,
                nearness=cause.nearness,
            )
        if needs := cause.needs:
            smaller = needs.end - needs.start < cause.end - cause.start
            scan = self.grammar.scans[index]
            own_output = smaller and isinstance(scan, Ruled) and scan.reads_own_output
            return replace(cause, because=self._why_not([needs.label], needs, index + own_output))
        if cause.kind == "stopped" and cause.position in range(len(self.output.words)):
            assert cause.position is not None
            return replace(cause, because=self.why_tagged(cause.position, index))
        return cause

    def _ours(self, label: str) -> list[str]:
        """Our labels that stand for one of the reference's, or else the label itself."""
        mapping = self.grammar.manifest.labels
        mapped = [ours for ours, theirs in mapping.items() if label in theirs]
        return mapped if mapped and label in mapping else [*mapped, label]

    def _question(self, index: int) -> Question:
        before = self.stages[index]
        present = set(before.brackets)
        lacking = tuple(
            Span(label, span.start, span.end)
            for span in self.reference.spans
            if present.isdisjoint((ours, *span[1:3]) for ours in self._ours(span.label))
            for label in self._ours(span.label)
        )
        layer = self.layers[index] if self.layers else None
        reference = self.reference if self.reference.annotated or self.reference.spans else None
        after, labels = self.stages[index + 1], self.grammar.manifest.labels
        return Question(before, after, lacking, layer, self.index, reference, labels)
