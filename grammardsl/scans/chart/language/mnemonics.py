"""Mnemonics: a tree of feature bundles, ordered by which subsumes which.

A construct goes down from the root, each time to the first child that subsumes it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from grammardsl.scans.chart.language.templates import TemplateSlot


def bundle_text(bundle: Mapping[str, str]) -> str:
    shown = (name[1:] if name[0] == "~" else f"{name}={value}" for name, value in bundle.items())
    return f"[{','.join(shown)}]" if bundle else ""


class MnemonicTree:
    """A mnemonic with a variable stands for one class for each of the variable's values."""

    def __init__(self, mnemonics: Mapping[str, Sequence[TemplateSlot]]) -> None:
        self.mnemonics = mnemonics

    def path(self, label: str, bundle: dict[str, str]) -> list[str]:
        """The mnemonics from the root down to the one that the construct takes."""
        below = {
            name: slot
            for name, slots in self.mnemonics.items()
            for slot in slots
            if (slot.tag is None or slot.tag.matches(label))
            and all(demand.met(bundle) for demand in slot.demands)
            and all(feature in bundle for feature, _ in slot.variables)
        }
        path = []
        while below:
            child = next(a for a in below if not any(self._above(b, a) for b in below))
            path.append(child)
            below = {name: slot for name, slot in below.items() if self._above(child, name)}
        return path

    def class_of(self, label: str, bundle: dict[str, str]) -> str | None:
        if not (path := self.path(label, bundle)):
            return None
        varied = self.mnemonics[path[-1]][0].variables
        return path[-1] + bundle_text({feature: bundle[feature] for feature, _ in varied})

    def _above(self, upper: str, lower: str) -> bool:
        return self._subsumes(upper, lower) and not self._subsumes(lower, upper)

    def _subsumes(self, upper: str, lower: str) -> bool:
        return all(
            any(_covers(wide, narrow) for wide in self.mnemonics[upper])
            for narrow in self.mnemonics[lower]
        )


def _covers(wide: TemplateSlot, narrow: TemplateSlot) -> bool:
    if wide.tag and not (
        narrow.tag and (wide.tag == narrow.tag or wide.tag.matches(str(narrow.tag)))
    ):
        return False
    given = {d.feature: d.values for d in narrow.demands if not d.negated}
    for demand in wide.demands:
        values = given.get(demand.feature)
        within = values and (
            values.isdisjoint(demand.values) if demand.negated else values <= demand.values
        )
        if not within and demand not in narrow.demands:
            return False
    return all(name in given or name in dict(narrow.variables) for name, _ in wide.variables)
