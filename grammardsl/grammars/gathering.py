"""A grammar's files gathered under one folder, so that a copy of it runs anywhere."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from pathlib import Path

from grammardsl.base.decoding import read_text
from grammardsl.base.lazy import expression
from grammardsl.grammars.manifest import Manifest
from grammardsl.grammars.samples import MAY_NAME_FILES

_QUOTED = expression(r""""[^"\n]+"|'[^'"\n]+'""")


def gathered(manifest: Manifest, texts: Mapping[Path, str]) -> dict[str, str]:
    """`texts`, with the corpora and switched-off scans in the grammar's folder, by relative name.

    Those of `texts` that lie outside the folder go under `borrowed`, and whatever names them is
    rewritten. Any other file that `grammar.toml` names stays where it is, and is named in full.
    """
    folder, named = manifest.folder, (*manifest.corpus, *manifest.blind, *manifest.off)
    companions = {
        path: read_text(path)
        for each in named
        for path in (sorted(each.rglob("*")) if each.is_dir() else [each])
        if path.is_file() and path.is_relative_to(folder) and path.suffix != ".gz"
    }
    texts = companions | dict(texts)
    root, borrowed = os.path.commonpath([folder, *texts]), "borrowed"
    while os.path.lexists(folder / borrowed):
        borrowed = f"more-{borrowed}"
    places = {
        path: path if path.is_relative_to(folder) else folder / borrowed / path.relative_to(root)
        for path in texts
    }
    left = {each for each in named if not any(path.is_relative_to(each) for path in companions)}

    def renamed(path: Path) -> str:
        def rename(quoted: re.Match[str]) -> str:
            target = Path(os.path.abspath(path.parent / quoted[0][1:-1]))
            if target in places:
                name = Path(os.path.relpath(places[target], places[path].parent))
            elif target in left and path == manifest.path:
                name = target
            else:
                return quoted[0]
            return f"{quoted[0][0]}{name.as_posix()}{quoted[0][0]}"

        return _QUOTED.sub(rename, texts[path]) if path.suffix in MAY_NAME_FILES else texts[path]

    return {place.relative_to(folder).as_posix(): renamed(path) for path, place in places.items()}
