"""A sitting of reference work: the sentence in hand, its edits, and what can be undone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from grammardsl.base.decoding import is_absent
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.editing.completion import tag_notes
from grammardsl.formats.brackets import parse_brackets
from grammardsl.formats.reading import ReadOptions
from grammardsl.formats.unmatched_references import carried_over
from grammardsl.grammars.documents import trace_in
from grammardsl.grammars.evaluating import Run
from grammardsl.grammars.grammar import Grammar
from grammardsl.model import edits
from grammardsl.model.sentence import Sentence, Span
from grammardsl.model.tagsets import tagset_of
from grammardsl.scans.common.abilities import Teachable
from grammardsl.scoring.evaluation import Marks
from grammardsl.workspace.files.recovery import Correction
from grammardsl.workspace.references.store import (
    ChangedOnDiskError,
    ReferenceStore,
    Write,
    says_the_same,
)

_KEYED = 9


class ReferenceSession:
    """`draft` is the reference being edited, and `saved` is the sentence as it is on disk.

    A sentence that has no reference starts from the grammar's output or, if it has been
    `reworded`, from the reference that it had. `left` are the edits that
    an earlier sitting did not save. This one starts at the first, and each comes back with its
    sentence.
    """

    draft: Sentence
    output: Sentence

    def __init__(
        self,
        run: Run,
        position: int,
        options: ReadOptions | None = None,
        left: Sequence[Correction] = (),
    ) -> None:
        self.run = run
        self._options = (options or ReadOptions()).for_grammar(run.grammar.manifest)
        self._left = {correction: _place_of(correction, run) for correction in left}
        self.resumed: Correction | None = None
        self._coined: set[str] = set()
        self._stores: dict[Path, ReferenceStore] = {}
        self._grammar = run.grammar
        self._writes: list[tuple[int, list[Write], Grammar]] = []
        self.annotated = run.corpus.complete.copy()
        symbols = run.corpus.tables.symbols.values
        used = Counter(run.corpus.reference.label.tolist()).most_common()
        self.labels = [symbols[number] for number, _ in used]
        self.go(next((at for at in self._left.values() if at is not None), position))
        if not self.store.whole:
            built = (label for scan in run.grammar.scans for label in sorted(scan.labels))
            wanted = map(self._mapped, filter(self._belongs, built))
            self.labels = list(dict.fromkeys([*self.labels, *wanted]))
        # The first nine have keys, which must not change places as the counts do.
        self.labels[:_KEYED] = sorted(self.labels[:_KEYED])

    @property
    def tags(self) -> list[str]:
        """The tags to offer: the corpus's, commonest first, then the others of its tag set."""
        known = [*tag_notes(self.run.corpus), *self.output.tags, *self.draft.tags, *self._coined]
        known += sorted({tag for scan in self.run.grammar.scans for tag in scan.tags})
        return list(filter(None, dict.fromkeys([*known, *tagset_of(set(known))])))

    @property
    def store(self) -> ReferenceStore:
        return self._find(self.position)[0]

    @property
    def edited(self) -> bool:
        return bool(self._earlier)

    @property
    def unsaved(self) -> tuple[Correction, ...]:
        """Every edit that is not on disk, the one in hand first."""
        in_hand = Correction(self.position, str(self.saved), str(self.draft))
        return (in_hand,) * self.edited + tuple(self._left)

    @property
    def strays(self) -> list[Correction]:
        """The edits whose sentences are not in this corpus."""
        return [correction for correction, at in self._left.items() if at is None]

    @property
    def marks(self) -> Marks:
        """How the output and the draft differ."""
        ours, theirs = set(self.output.brackets), set(self.draft.brackets)
        return Marks(
            ["correct" if each in theirs else "spurious" for each in self.output.brackets],
            ["correct" if each in ours else "missed" for each in self.draft.brackets],
        )

    def go(self, position: int) -> None:
        """Take up another sentence. Unsaved edits are dropped."""
        store, number = self._find(position)
        self.position, self.saved = position, store.sentences[number]
        self.target, self._whole = store.target(number), store.whole
        self.annotated[position] = self.saved.annotated
        self._earlier: list[Sentence] = []
        self._show(self.saved)
        self.reworded = False
        if not self.saved.annotated:
            self.draft = edits.as_judged(self.output, self.run.corpus[position])
            if begun := store.begun(number, self.output):
                self._show(begun)
            elif carried := carried_over(store.unmatched, self.output):
                self.reworded = True
                self._show(carried)
        self.resumed = next((each for each, at in self._left.items() if at == position), None)
        if self.resumed:
            del self._left[self.resumed]
            self._resume(parse_brackets(self.resumed.text))

    def _resume(self, edit: Sentence) -> None:
        # Bracket notation has no heads or features, so unchanged constructs keep theirs.
        own = {span[:3]: span for span in self.saved.spans}
        spans = tuple(own.get(span[:3], span) for span in edit.spans)
        self._earlier.append(self.draft)
        self._show(replace(self.saved, tags=edit.tags, spans=spans))

    def change(self, draft: Sentence) -> None:
        if draft != self.draft:
            store, number = self._find(self.position)
            store.check(number, draft)
            self._earlier.append(self.draft)
            self._show(draft)
            self._coined.update(draft.tags)
            self.labels += sorted({span.label for span in draft.spans} - set(self.labels))

    def save(self) -> None:
        """Make the draft this sentence's reference."""
        if self.saved.annotated and says_the_same(self.saved, self.draft):
            self._earlier.clear()
            return
        try:
            store, number, write = self._write()
        except ChangedOnDiskError as error:
            there = error.diagnostics[0].path
            where = (
                "when it is back" if there and is_absent(there) else "to put it in the new version"
            )
            raise GrammarDslError(f"{error} Your edit is still here: save again {where}.") from None
        writes = [write]
        self._writes.append((self.position, writes, self._grammar))
        try:
            self._teach(replace(store.sentences[number], tags=self.output.tags), writes)
        finally:
            self.go(self.position)

    def _write(self) -> tuple[ReferenceStore, int, Write]:
        store, number = self._find(self.position)
        if not says_the_same(store.sentences[number], self.saved):
            raise GrammarDslError("This sentence changed on disk. Close this and open it again.")
        try:
            return store, number, store.save(number, self.draft)
        except GrammarDslError as error:
            self._stores.clear()
            tried = self.target
            if not isinstance(error, ChangedOnDiskError):
                with suppress(GrammarDslError):
                    self.target = self.store.target(number)
            if self.target == tried:
                raise
        return self._write()  # that place has turned read-only, and there is another

    def _teach(self, reference: Sentence, writes: list[Write]) -> None:
        """Offer a saved reference to the scans that learn from corrections."""
        scans = list(self._grammar.scans)
        for index, scan in enumerate(scans):
            try:
                if isinstance(scan, Teachable) and (lesson := scan.taught(reference)):
                    write = Write.of(lesson.path, lesson.text.encode())
                    write.apply()
                    writes.append(write)
                    scans[index] = lesson.scan
                    self._grammar = replace(self._grammar, scans=tuple(scans))
            except GrammarDslError as error:
                cause = f"The reference is saved, but {scan.name} did not learn it: {error}"
                raise GrammarDslError(cause) from None

    def undo(self) -> None:
        """Take back the last edit or, with none, the last save."""
        if self._earlier:
            self._show(self._earlier.pop())
        elif self._writes:
            position, writes, grammar = self._writes[-1]
            while writes:
                writes[-1].undo()
                writes.pop()
            self._writes.pop()
            self._grammar = grammar
            self._stores.clear()
            self.go(position)
        else:
            raise GrammarDslError("There is nothing to undo.")

    def _show(self, draft: Sentence) -> None:
        """`output` is in the reference's labels. Helpers are left out of it."""
        corpus, grammar = self.run.corpus, self._grammar
        if grammar.needs_documents and draft.words == corpus[self.position].words:
            parsed = trace_in(grammar, corpus, self.position)[-1]
        else:
            parsed = grammar.parse(draft)
        spans = (
            Span(self._mapped(span.label, draft, span), span.start, span.end)
            for span in parsed.spans
            if self._belongs(span.label)
        )
        self.draft = draft
        self.output = replace(draft, spans=tuple(spans))
        if not any(draft.tags) or (draft.offsets and not all(draft.tags)):
            tags = (given or guess for given, guess in zip(draft.tags, parsed.tags, strict=True))
            self.output = replace(self.output, tags=(*tags,))

    def _belongs(self, label: str) -> bool:
        """While a reference is still being made, only `[labels]` can say what is a helper."""
        if self._whole:
            return bool(self.run.evaluation.targets(label))
        return bool(self.run.grammar.manifest.labels.get(label, True))

    def _mapped(self, label: str, draft: Sentence | None = None, span: Span | None = None) -> str:
        targets = self.run.grammar.manifest.labels.get(label) or (label,)
        agreed = (t for t in targets if draft and span and (t, *span[1:3]) in draft.brackets)
        return next(agreed, targets[0])

    def _find(self, position: int) -> tuple[ReferenceStore, int]:
        corpus = self.run.corpus
        sentence, files = corpus[position], corpus.places[:, 0]
        path = sentence.place.path
        if path is None:
            raise GrammarDslError("This sentence is in no file.")
        if path not in self._stores:
            self._stores[path] = ReferenceStore(path, self._options)
        store = self._stores[path]
        number = int(np.count_nonzero(files[:position] == files[position]))
        number %= max(len(store.sentences), 1)  # a file may be named twice
        if not store.sentences or store.sentences[number].words != sentence.words:
            del self._stores[path]
            raise GrammarDslError(f"{path.name} changed on disk. Close this and open it again.")
        return store, number


def _place_of(correction: Correction, run: Run) -> int | None:
    """The sentence with its words that is nearest to where it was. The corpus may have changed."""
    words, corpus = parse_brackets(correction.text).words, run.corpus
    nearest = sorted(range(len(corpus)), key=lambda at: abs(at - correction.position))
    return next((at for at in nearest if corpus[at].words == words), None)
