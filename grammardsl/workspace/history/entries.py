"""One recorded version of a grammar, and its form as JSON."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any

from grammardsl.base.lazy import expression
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evaluation import partial_json
from grammardsl.scoring.fields import FieldCounts, fields_among, fields_json
from grammardsl.scoring.translation import Scores

DIGEST = expression(r"[0-9a-f]{64}")
_TRANSLATIONS = ("translation", "blind_translation")


@dataclass(frozen=True)
class Entry:
    """`files` maps each path, relative to the grammar's folder, to the digest of its text.

    `corpus` is a digest of what was scored. `editing_seconds` are those since the entry before.
    An entry with a `name` is a stage.
    It is stored with every label, so that any choice of labels can be read off it later.
    """

    files: Mapping[str, str]
    time: float
    number: int = 0
    name: str = ""
    note: str = ""
    rules: int = 0
    corpus: str = ""
    tokens: int = 0
    constructs: Mapping[str, Counts] = field(default_factory=dict)
    blind: Counts | None = None
    parse_seconds: float = 0.0
    editing_seconds: float = 0.0
    blind_constructs: Mapping[str, Counts] = field(default_factory=dict)
    chosen: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    fields: Mapping[str, FieldCounts] = field(default_factory=dict)
    judged: bool = False
    """Whether the counts are of judged spans, which give no precision, recall or F1."""
    translation: Scores | None = None
    blind_translation: Scores | None = None

    def confined_to(self, chosen: Sequence[str]) -> Entry:
        """For showing only. A blind score that was not kept by label is dropped."""
        left_out = sorted({*self.constructs, *self.blind_constructs}.difference(chosen))
        if not chosen or not left_out:
            return self
        blind = {label: n for label, n in self.blind_constructs.items() if label in chosen}
        return replace(
            self,
            constructs={label: n for label, n in self.constructs.items() if label in chosen},
            blind=sum(blind.values(), Counts()) if blind else None,
            blind_constructs=blind,
            chosen=tuple(chosen),
            left_out=tuple(left_out),
            fields=fields_among(self.fields, chosen.__contains__),
        )

    @property
    def overall(self) -> Counts:
        return sum(self.constructs.values(), Counts())

    @property
    def title(self) -> str:
        return self.name or f"#{self.number}"

    @property
    def when(self) -> str:
        return f"{datetime.fromtimestamp(self.time):%Y-%m-%d %H:%M}"

    def to_json(self) -> dict[str, object]:
        blind = {label: counts.to_json() for label, counts in self.blind_constructs.items()}
        return {
            "number": self.number,
            "name": self.name,
            "note": self.note,
            "time": datetime.fromtimestamp(self.time, UTC).isoformat(timespec="milliseconds"),
            "rules": self.rules,
            "corpus": self.corpus,
            "tokens": self.tokens,
            "overall": self.overall.to_json(),
            "constructs": {label: counts.to_json() for label, counts in self.constructs.items()},
            **fields_json(self.fields),
            "blind": {"overall": self.blind.to_json()} if self.blind else None,
            **({"blind_constructs": blind} if blind else {}),
            **partial_json(self.chosen, self.left_out),
            **({"judged": True} if self.judged else {}),
            **{key: n._asdict() for key in _TRANSLATIONS if (n := getattr(self, key))},
            "parse_seconds": round(self.parse_seconds, 6),
            "editing_seconds": round(self.editing_seconds, 1),
            "files": dict(self.files),
        }


def entry_from_json(content: dict[str, Any], number: int) -> Entry:
    """Raises ValueError, KeyError, TypeError or AttributeError if it is damaged."""
    files = content["files"]
    if not files or not all(DIGEST.fullmatch(files[name]) and "\0" not in name for name in files):
        raise ValueError(files)
    return Entry(
        {_text(name): digest for name, digest in files.items()},
        _amount(datetime.fromisoformat(content["time"]).timestamp(), 1e11),
        number,
        _text(content["name"]),
        _text(content["note"]),
        int(_amount(content["rules"])),
        _text(content["corpus"]),
        int(_amount(content["tokens"])),
        {_text(label): _counts(row) for label, row in content["constructs"].items()},
        _counts(content["blind"]["overall"]) if content["blind"] else None,
        round(_amount(content["parse_seconds"]), 6),
        _amount(content["editing_seconds"]),
        {_text(label): _counts(row) for label, row in content.get("blind_constructs", {}).items()},
        fields={_text(key): _field_counts(row) for key, row in content.get("fields", {}).items()},
        judged=content.get("judged") is True,
        translation=_scores(content.get("translation")),
        blind_translation=_scores(content.get("blind_translation")),
    )


def _scores(row: dict[str, Any] | None) -> Scores | None:
    return Scores(*(_amount(row[key], 2) for key in Scores._fields)) if row else None


def _text(value: str) -> str:
    return value.encode().decode()


def _amount(value: float, most: float = 1e12) -> float:
    if not 0 <= value < most:
        raise ValueError(value)
    return value


def _counts(row: dict[str, Any]) -> Counts:
    return Counts(*(int(_amount(row[key])) for key in ("reference", "candidate", "correct")))


def _field_counts(row: dict[str, Any]) -> FieldCounts:
    keys = ("reference", "given", "correct", "without", "extra")
    return FieldCounts(*(int(_amount(row[key])) for key in keys))
