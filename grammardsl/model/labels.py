"""Which of the reference's labels ours stand for, and which of those are scored."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property


@dataclass(frozen=True)
class Labels(Mapping[str, tuple[str, ...]]):
    """`[labels]` as a mapping. The choice travels with it, so whatever scores follows it.

    `scored` is as the author wrote it, in our labels or the reference's. Empty means all.
    """

    targets: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    scored: tuple[str, ...] = ()

    def __getitem__(self, label: str) -> tuple[str, ...]:
        return self.targets[label]

    def __iter__(self) -> Iterator[str]:
        return iter(self.targets)

    def __len__(self) -> int:
        return len(self.targets)

    def meant_by(self, name: str) -> tuple[str, ...]:
        """The reference's labels that a name in `scored` chooses."""
        is_theirs = any(name in theirs for theirs in self.targets.values())
        return (name,) if is_theirs else self.targets.get(name) or (name,)

    @cached_property
    def chosen(self) -> tuple[str, ...]:
        """`scored`, in the reference's labels."""
        return tuple(sorted({label for name in self.scored for label in self.meant_by(name)}))


def partial_title(chosen: Iterable[str]) -> str:
    """What a headline says of scores that leave labels out. Nothing, if none is chosen."""
    names = ", ".join(chosen)
    return f"partial: only {names}" if names else ""
