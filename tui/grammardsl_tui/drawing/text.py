"""Small pieces of Rich text. Users' text is never taken for markup."""

from rich.text import Text

from grammardsl_tui.drawing.terminal import harmless


def styled(text: object, style: str = "") -> Text:
    return Text(harmless(str(text)), style)


def change(fraction: float) -> Text:
    if not fraction:
        return Text("·", "dim")
    mark, colour = ("▲", "green") if fraction > 0 else ("▼", "red")
    return Text(f"{mark}{abs(fraction) * 100:.2f}", colour)
