"""Repairing one document: choose among parses, gather the evidence, then mend and join."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from grammardsl.model.sentence import Sentence
from grammardsl.model.tree import LEFT, RIGHT, Node
from grammardsl.scans.discourse import trees
from grammardsl.scans.discourse.changes import Repair
from grammardsl.scans.discourse.evidence import Evidence, Window
from grammardsl.scans.discourse.heuristics import as_clause, guess, must_lead, must_wait
from grammardsl.scans.discourse.joining import best_join, gaps
from grammardsl.scans.discourse.preference import preferences
from grammardsl.scans.discourse.restructuring import reattachments, retaggings
from grammardsl.scans.discourse.trees import Pieces, is_link, is_punctuation
from grammardsl.scans.discourse.weighing import weighed_preferences
from grammardsl.scans.discourse.words import Thesaurus

MOST_WORDS = 300
"""A longer sentence passes through: the work grows with the square of its pieces."""


@dataclass(frozen=True)
class Options:
    """`window` counts the sentences on each side; None is the whole document."""

    window: int | None = None
    retag: int | None = 3
    """The uses that a new tag needs. With None, no word is retagged."""
    heuristics: bool = True
    thesaurus: Thesaurus = field(default_factory=Thesaurus)
    weight: int | None = None
    """Of the evidence against a parse's log probability. With None, the evidence alone decides."""


class Document:
    """The output of the earlier scans for one document. It never holds a reference.

    `ranked` gives a sentence's parses and their log probabilities, if it has several. The first
    is the sentence itself.
    """

    def __init__(
        self,
        sentences: Sequence[Sentence],
        options: Options,
        ranked: Callable[[int], Sequence[tuple[Sentence, float]]] = lambda _: (),
        checkpoint: Callable[[], object] = bool,
    ) -> None:
        self.sentences, self.options = list(sentences), options
        self._pieces = [*map(trees.pieces_of, sentences)]
        parses: list[list[Pieces]] = []
        scores: list[list[float]] = []
        for number, pieces in enumerate(self._pieces):
            checkpoint()
            complete = trees.is_complete(pieces)
            found = (ranked(number) or [(sentences[number], 0.0)]) if complete else []
            parses.append([pieces] * complete + [trees.pieces_of(one) for one, _ in found[1:]])
            scores.append([score for _, score in found])
        self.parses = [own or [pieces] for own, pieces in zip(parses, self._pieces, strict=True)]
        """Each sentence's parses, the best first, or else its pieces."""
        self._preferred: dict[int, Repair] = {}
        if any(len(own) > 1 for own in parses):
            window, thesaurus = options.window, options.thesaurus
            self._preferred = dict(
                weighed_preferences(parses, scores, window, thesaurus, options.weight)
                if options.weight
                else preferences(parses, window, thesaurus)
            )
        self._evidence = Evidence()
        for number, own in enumerate(parses):
            checkpoint()
            if own:
                chosen = self._preferred.get(number)
                self._evidence.add(number, chosen.pieces if chosen else own[0])
        loose = [len(own[0]) > 1 for own in parses if own]
        self._punctuation_inside = options.window == 0 or 2 * sum(loose) <= len(loose)

    def changes(self, number: int) -> list[Repair]:
        """What the document makes of that sentence, step by step."""
        if number in self._preferred:
            return [self._preferred[number]]
        pieces, options = self._pieces[number], self.options
        if not pieces or trees.is_complete(pieces) or pieces[-1].end > MOST_WORDS:
            return []
        view = Window(self._evidence, number, options.window, options.thesaurus)
        changes = [*retaggings(pieces, view, options.retag)] if options.retag else []
        changes += reattachments(changes[-1].pieces if changes else pieces, view)
        changes += self._joins(changes[-1].pieces if changes else pieces, view)
        if changes and (last := self._finished(changes[-1].pieces)):
            changes.append(last)
        return changes

    def _joins(self, pieces: Pieces, view: Window) -> Iterator[Repair]:
        hopeless: set[tuple[Node, Node]] = set()
        while among := gaps(pieces):
            change = None
            for gap in among:
                if (gap.left, gap.right) not in hopeless and not must_wait(gap):
                    if change := best_join(gap, view, must_lead(gap)):
                        break
                    hopeless.add((gap.left, gap.right))
            if change is None and not self.options.heuristics:
                return
            yield (change := change or guess(among))
            pieces = change.pieces

    def _finished(self, pieces: Pieces) -> Repair | None:
        """The one piece that is left takes in the links at the sentence's ends."""
        solid = [at for at, piece in enumerate(pieces) if not is_link(piece)]
        if len(solid) != 1 or not pieces[solid[0]].children:
            return None
        (at,) = solid
        root = as_clause(pieces[at]) if self.options.heuristics else pieces[at]
        first, last = 0, len(pieces)
        if not self._punctuation_inside:
            inside = [n for n, piece in enumerate(pieces) if not is_punctuation(piece)]
            first, last = inside[0], inside[-1] + 1
        if root is pieces[at] and last - first == 1:
            return None
        root = trees.extended(
            trees.extended(root, LEFT, pieces[first:at]), RIGHT, pieces[at + 1 : last]
        )
        whole = (*pieces[:first], root, *pieces[last:])
        return Repair("finished", whole, root.start, root.end, "the last piece spans the sentence")
