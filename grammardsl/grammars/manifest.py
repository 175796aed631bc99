"""`grammar.toml`: which scans a grammar has, its corpora, its labels and its minimums."""

from __future__ import annotations

import os
import re
import shlex
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from grammardsl.base.diagnostics import (
    Diagnostic,
    GrammarDslError,
    GrammarError,
    did_you_mean,
    shown_path,
)
from grammardsl.base.expressions import regex_fault
from grammardsl.formats.known import READABLE
from grammardsl.formats.words import UNITS, Splitting
from grammardsl.grammars import samples
from grammardsl.language.reading import nearby_file
from grammardsl.language.sources import Sources
from grammardsl.model.labels import Labels

MANIFEST = "grammar.toml"
MEASURES = ("precision", "recall", "f1")
TRANSLATION_MEASURES = ("chrf", "bleu")
_MOST_DOTS = 40
_NLTK_RULE = re.compile(rb"(?m)^[ \t]*\w+[ \t]*:\s*\{[ (^]*<")
_KEYS = (
    "scans",
    "off",
    "corpus",
    "blind",
    "scored",
    "labels",
    "minimum",
    "tags",
    "base_chunks",
    "text",
    "extract",
    "translation",
)
_TRANSLATION_KEYS = ("language", "dictionaries", "rules", "choices")
_TEXT_KEYS = (
    "format",
    "columns",
    "text_column",
    "label_column",
    "label_names",
    "unit",
    "split",
    "keep",
)


@dataclass(frozen=True)
class Minimum:
    """A floor for one measure or field, of one construct or (with no `label`) overall."""

    label: str | None
    measure: str
    value: float
    line: int = field(default=0, compare=False)

    @property
    def name(self) -> str:
        return f"{self.label}.{self.measure}" if self.label else self.measure


@dataclass(frozen=True)
class TranslationFiles:
    """What `[translation]` says."""

    language: str
    dictionaries: tuple[Path, ...] = ()
    rules: tuple[Path, ...] = ()
    choices: Path | None = None


@dataclass(frozen=True)
class Manifest:
    """All paths are absolute. `path` is None for a grammar without a `grammar.toml`."""

    location: Path
    folder: Path
    path: Path | None
    scans: tuple[Path, ...]
    off: frozenset[Path] = frozenset()
    corpus: tuple[Path, ...] = ()
    blind: tuple[Path, ...] = ()
    labels: Labels = field(default_factory=Labels)
    minimum: tuple[Minimum, ...] = ()
    tags: str | None = None
    base_chunks: bool = False
    format: str | None = None
    text_column: str | None = None
    splitting: Splitting = field(default_factory=Splitting)
    columns: tuple[str, ...] = ()
    label_column: str | None = None
    label_names: tuple[str, ...] = ()
    is_for_extraction: bool = False
    """Whether it has an `[extract]` section, even an empty one."""
    extracted: tuple[str, ...] = ()
    """The labels that `extract` takes. With none, it takes every outermost construct."""
    translation: TranslationFiles | None = None

    @property
    def name(self) -> str:
        return self.location.name.removesuffix(".scan")

    @property
    def text(self) -> tuple[object, ...]:
        """All that `[text]` says."""
        columns = self.columns, self.text_column, self.label_column, self.label_names
        return self.format, *columns, self.splitting

    def with_text_of(self, other: Manifest) -> Manifest:
        return replace(
            self,
            format=other.format,
            text_column=other.text_column,
            splitting=other.splitting,
            columns=other.columns,
            label_column=other.label_column,
            label_names=other.label_names,
        )

    def scan_name(self, path: Path) -> str:
        """The file's stem, or its path in the grammar if two scans share a stem."""
        shared = sum(other.stem == path.stem for other in set(self.scans)) > 1
        return Path(os.path.relpath(path, self.folder)).as_posix() if shared else path.stem


def holds_grammar(folder: Path) -> bool:
    return os.path.exists(folder / MANIFEST) or any(folder.glob("[!.]*.scan"))


def locate(target: str | Path) -> Path:
    """The folder or `.scan` file that a path or a sample's name stands for."""
    path = Path(os.path.abspath(os.path.expanduser(target)))
    is_sample = str(target) in samples.sample_names()
    if os.path.isdir(path):
        # A folder of data may well share a sample's name.
        if not is_sample or holds_grammar(path):
            return path
    elif os.path.isfile(path):
        if path.name == MANIFEST:
            return path.parent
        if path.suffix.lower() == ".scan":
            return path
        if not is_sample:
            raise GrammarError(Diagnostic(f"is not a grammar. {_instead_of(path)}", path))
    if is_sample:
        return samples.GRAMMARS / str(target)
    advice = nearby_file(path) or did_you_mean(str(target), samples.sample_names())
    raise GrammarError(
        f'there is no grammar "{target}".{advice} '
        f"Name a folder, a .scan file or a sample ({', '.join(samples.sample_names())})."
    )


def _instead_of(file: Path) -> str:
    """What to do about a file that was named as a grammar."""
    start = b""
    with suppress(OSError), file.open("rb") as stream:
        start = stream.read(4096)
    if file.suffix.lower() == ".py" or _NLTK_RULE.search(start):
        command = f"grammardsl import nltk {shlex.quote(shown_path(file))} --out DIR"
        return f"If it holds an NLTK chunk grammar, convert it first: {command}"
    here = ' (this folder is ".")' if holds_grammar(Path()) else ""
    return f"Name a folder{here}, a .scan file or a sample, then the corpus."


def read_manifest(location: Path, overlay: Mapping[Path, str] | None = None) -> Manifest:
    """Raises GrammarError with all that is wrong in `grammar.toml`."""
    sources = Sources(overlay)
    if location.suffix.lower() == ".scan" and not location.is_dir():
        return Manifest(location, location.parent, None, (location,))
    path = location / MANIFEST
    if not sources.exists(path):
        found = {*location.glob("*.scan"), *(p for p in sources.overlay if p.parent == location)}
        scans = sorted(p for p in found if p.suffix == ".scan" and not p.name.startswith("."))
        if not scans:
            message = f'has no {MANIFEST} and no .scan file. "grammardsl new" starts a grammar.'
            if os.path.isdir(location) and not os.access(location, os.R_OK | os.X_OK):
                message = "cannot be read: permission denied."
            raise GrammarError(Diagnostic(message, location))
        return Manifest(location, location, None, tuple(scans))
    try:
        return _Reader(path, sources).manifest()
    except GrammarDslError as error:
        raise GrammarError(*error.diagnostics) from None


class _Reader:
    def __init__(self, path: Path, sources: Sources) -> None:
        self.path = path
        self.sources = sources
        self.text = sources.read(path)
        self.problems: list[Diagnostic] = []

    def complain(self, message: str, *near: str) -> None:
        self.problems.append(Diagnostic(message, self.path, *self.place(*near)))

    def place(self, *near: str) -> tuple[int, int, int]:
        """Line, column and length of the last of the texts, each found after the one before."""
        code = re.sub(r"(?m)^\s*#.*", lambda found: re.sub(r".", " ", found[0]), self.text)
        at, length = 0, 1
        for text in near:
            if found := re.compile(rf"(?<![\w-]){re.escape(text)}(?![\w-])").search(code, at):
                at, length = found.start(), len(text)
        return code.count("\n", 0, at) + 1, at - code.rfind("\n", 0, at), length

    def manifest(self) -> Manifest:
        table = self.parse()
        text = self.section(table, "text")
        self.check_keys(table, _KEYS, MANIFEST)
        self.check_keys(text, _TEXT_KEYS, "[text]", "text")
        extract = self.section(table, "extract")
        self.check_keys(extract, ("labels",), "[extract]", "extract")
        if "scans" not in table and not self.problems:
            self.complain('"scans" is missing. List the files in order: scans = ["np.scan"].')
        scans, off = self.paths(table, "scans"), self.paths(table, "off")
        for path in scans:
            if path not in off and not self.sources.exists(path):
                message = f'there is no file "{path.name}".{nearby_file(path)}'
                self.complain(message, "scans", path.name)
        for path in off:
            if path not in scans:
                advice = did_you_mean(path.name, (scan.name for scan in scans))
                self.complain(f'"{path.name}" is not among the scans.{advice}', "off", path.name)
        tags, base_chunks = table.get("tags"), table.get("base_chunks", False)
        if tags not in (None, "upos", "xpos"):
            self.complain('"tags" should be "upos" or "xpos".', "tags")
        if not isinstance(base_chunks, bool):
            self.complain('"base_chunks" should be true or false.', "base_chunks")
        manifest = Manifest(
            self.path.parent,
            self.path.parent,
            self.path,
            scans,
            frozenset(off),
            self.paths(table, "corpus"),
            self.paths(table, "blind"),
            self.labels(table),
            tuple(self.minimums(self.section(table, "minimum"), ())),
            tags=str(tags) if tags else None,
            base_chunks=base_chunks is True,
            format=self.text_choice(text, "format", READABLE),
            text_column=self.column(text, "text_column"),
            columns=self.names(text.get("columns", []), "text", "columns"),
            label_column=self.column(text, "label_column"),
            label_names=self.names(text.get("label_names", []), "text", "label_names"),
            splitting=self.splitting(text),
            is_for_extraction="extract" in table,
            extracted=self.names(extract.get("labels", []), "extract", "labels"),
            translation=self.translation(table) if "translation" in table else None,
        )
        if self.problems:
            raise GrammarError(*self.problems)
        return manifest

    def translation(self, table: dict[str, object]) -> TranslationFiles:
        from grammardsl.translation.languages import LANGUAGES

        section = self.section(table, "translation")
        self.check_keys(section, _TRANSLATION_KEYS, "[translation]", "translation")
        language = section.get("language")
        if not isinstance(language, str) or language not in LANGUAGES:
            found = f'"{language}" is not a language' if language else '"language" is missing'
            message = f"{found}. Choose from: {', '.join(LANGUAGES)}."
            self.complain(message, "translation", "language")
        files = {key: self.paths(section, key) for key in _TRANSLATION_KEYS[1:]}
        for key, paths in files.items():
            for path in paths:
                if key != "choices" and not self.sources.exists(path):
                    message = f'there is no file "{path.name}".{nearby_file(path)}'
                    self.complain(message, "translation", key, path.name)
        dictionaries, rules, choices = files.values()
        if len(choices) > 1:
            self.complain('"choices" names one file.', "translation", "choices")
        return TranslationFiles(str(language), dictionaries, rules, next(iter(choices), None))

    def labels(self, table: dict[str, object]) -> Labels:
        section = self.section(table, "labels")
        targets = {label: self.names(value, "labels", label) for label, value in section.items()}
        return Labels(targets, self.names(table.get("scored", []), "scored"))

    def check_keys(
        self, table: dict[str, object], known: Sequence[str], home: str, *near: str
    ) -> None:
        for key in table:
            if key not in known:
                advice = did_you_mean(key, known) or f" The keys are: {', '.join(known)}."
                advice = " Put it under [text]." if key in _TEXT_KEYS else advice
                advice = " Move it above the first section." if key in _KEYS else advice
                self.complain(f'"{key}" is not a key of {home}.{advice}', *near, key)

    def text_choice(self, text: dict[str, object], key: str, choices: Sequence[str]) -> str | None:
        value = text.get(key)
        if value is None or (isinstance(value, str) and value in choices):
            return value
        advice = did_you_mean(str(value), choices) or f" Choose from: {', '.join(choices)}."
        self.complain(f'"{value}" is not a choice of "{key}".{advice}', "text", key)
        return None

    def splitting(self, text: dict[str, object]) -> Splitting:
        unit = self.text_choice(text, "unit", UNITS) or UNITS[0]
        found = {key: self.expressions(text, key) for key in ("split", "keep")}
        places = ((self.path, *self.place("text", key, s)) for key in found for s in found[key])
        return Splitting(unit, found["split"], found["keep"], (*places,))

    def column(self, text: dict[str, object], key: str) -> str | None:
        name = text.get(key)
        if name is None or isinstance(name, str):
            return name
        self.complain(f'"{key}" is a name in quotes, such as "body".', "text", key)
        return None

    def expressions(self, text: dict[str, object], key: str) -> tuple[str, ...]:
        sources = self.names(text.get(key, []), "text", key)
        for source in sources:
            if fault := regex_fault(source):
                self.complain(f"'{source}': {fault}", "text", key, source)
        return sources

    def parse(self) -> dict[str, object]:
        try:
            return tomllib.loads(self.text)
        except (ValueError, RecursionError) as error:
            cause, _, place = str(error).partition(" (at ")
            line, column = [*map(int, re.findall(r"\d+", place)), 0, 0][:2]
            line = line or self.text.rstrip().count("\n") + 1
            message = f"this is not valid TOML: {cause[:1].lower()}{cause[1:]}."
            raise GrammarError(Diagnostic(message, self.path, line, column or 1)) from None

    def section(self, table: dict[str, object], key: str) -> dict[str, object]:
        value = table.get(key, {})
        if isinstance(value, dict):
            return value
        self.complain(f'"{key}" should be a section: [{key}].', key)
        return {}

    def names(self, value: object, *key: str) -> tuple[str, ...]:
        values = value if isinstance(value, list) else [value]
        if all(isinstance(each, str) and each and "\0" not in each for each in values):
            return tuple(map(str, values))
        self.complain(f'"{key[-1]}" should be a name in quotes, or a list of them.', *key)
        return ()

    def paths(self, table: dict[str, object], key: str) -> tuple[Path, ...]:
        names = self.names(table.get(key, []), key)
        return tuple(Path(os.path.abspath(self.path.parent / name)) for name in names)

    def minimums(self, table: dict[str, object], label: tuple[str, ...]) -> Iterator[Minimum]:
        if len(label) > _MOST_DOTS:
            self.complain("this key has too many parts. Write it like np.f1.", "minimum", label[0])
            return
        for key, value in table.items():
            if isinstance(value, dict):
                yield from self.minimums(value, (*label, key))
                continue
            *names, measure = (*label, *key.rsplit(".", 1))
            near = ("minimum", *label, key)
            # After a label, any other name is a field, unless it looks like a misspelt measure.
            known = MEASURES if names else (*MEASURES, *TRANSLATION_MEASURES)
            if measure not in known and (not names or did_you_mean(measure, known)):
                advice = did_you_mean(measure, known) or (
                    " Use precision, recall or f1. A translation has chrf and bleu."
                )
                self.complain(f'"{measure}" is not a measure.{advice}', *near)
            elif isinstance(value, bool) or not isinstance(value, int | float):
                self.complain(f'"{key}" should be a number from 0 to 1.', *near)
            elif not 0 <= value <= 1:
                advice = f" Did you mean {value / 100:g}?" if 1 < value <= 100 else ""
                self.complain(f'"{key}" should be a fraction from 0 to 1.{advice}', *near)
            else:
                yield Minimum(".".join(names) or None, measure, value, self.line_of(*label, key))

    def line_of(self, *key: str) -> int:
        """The line of a minimum. "f1" is in `np.f1` too, so the whole key is tried first."""
        whole = r"""["']?\s*\.\s*["']?""".join(map(re.escape, key))
        found = re.search(rf"""(?m)^[ \t]*["']?{whole}["']?\s*=""", self.text)
        if found:
            return self.text.count("\n", 0, found.start()) + 1
        return self.place("minimum", *key)[0]
