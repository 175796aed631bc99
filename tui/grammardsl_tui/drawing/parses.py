"""A sentence's ranked parses as styled text, for both the `why` command and the workbench."""

from __future__ import annotations

from rich.style import Style
from rich.text import Text

from grammardsl.scans.common.parses import RankedParse, shown_probability
from grammardsl_tui.drawing.accounts import Pen


def sign(pen: Pen, parse: RankedParse) -> Text:
    """`✓` is consistent by label, `≈` by structure only, and `✗` by neither."""
    if parse.by_structure is None:
        return Text("·")
    if parse.by_label:
        return Text("✓", pen.verdicts["correct"])
    return Text(
        *(("≈", pen.verdicts["missed"]) if parse.by_structure else ("✗", pen.verdicts["spurious"]))
    )


def heading(pen: Pen, parse: RankedParse) -> Text:
    mark = sign(pen, parse)
    share = f"{parse.share:.1%}" if parse.share and parse.share >= 0.0005 else "under 0.1%"
    return Text.assemble(
        (f"p = {shown_probability(parse.log_probability)}", Style(bold=True)),
        f", {share} of the total" * (parse.share is not None),
        (f"  {mark.plain} {parse.verdict}" if parse.verdict else "", mark.style),
    )
