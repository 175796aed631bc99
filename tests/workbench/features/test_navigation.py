import pytest

NOUNS = 'use "common.defs"\n[np <DT>? noun]\n'
VERBS = '[vg words("verbs.txt")] <np>\n'


@pytest.fixture
def grammar(project):
    (project / "nouns.scan").write_text(NOUNS)
    (project / "verbs.scan").write_text(VERBS)
    (project / "common.defs").write_text("# Shared\nnoun = <NN>\n")
    (project / "verbs.txt").write_text("save\nopen\n")
    return project


def place(user):
    return user.bench.buffer.path.name, *user.bench.editors.current.cursor_location


def edits(user):
    return {buffer.path.name: buffer.text for buffer in user.workspace.sources.unsaved}


async def test_definitions_lists_and_rules_are_one_key_away_and_back(grammar, workbench):
    async with workbench(grammar) as user:
        user.bench.go_to(grammar / "nouns.scan")
        await user.press("alt+g", *"2:12", "enter", "ctrl+right_square_bracket")
        assert place(user) == ("common.defs", 1, 0)
        await user.press("shift+f12")
        await user.sees("noun · 2 places")
        await user.press("escape", "ctrl+backslash")
        assert place(user) == ("nouns.scan", 1, 11)
        user.bench.go_to(grammar / "verbs.scan", 1, 14)
        await user.press("ctrl+right_square_bracket")
        assert place(user) == ("verbs.txt", 0, 0)
        await user.press("alt+a", "ctrl+slash")
        assert edits(user) == {"verbs.txt": "# save\n# open\n"}
        user.bench.go_to(grammar / "verbs.scan", 1, 26)
        await user.press("ctrl+right_square_bracket")
        assert place(user) == ("nouns.scan", 1, 1)


async def test_a_rename_keeps_the_score_and_is_one_undo(grammar, workbench):
    async with workbench(grammar) as user:
        score = user.workspace.results.now.evaluation.overall
        user.bench.go_to(grammar / "nouns.scan", 2, 2)
        await user.press("alt+r", *"vg", "enter")
        await user.sees("already in use at verbs.scan:1")
        await user.press("2", "enter")
        renamed = edits(user)
        assert renamed["verbs.scan"] == VERBS.replace("np", "vg2")
        assert 'vg2 = "np"' in renamed["grammar.toml"]
        assert user.workspace.results.now.evaluation.overall == score
        await user.press("ctrl+z")
        assert edits(user) == {}
        await user.press("ctrl+y")
        assert edits(user) == renamed
        await user.press("f7", "#", "f6", "ctrl+z")
        await user.sees("verbs.scan too")
        assert edits(user)["nouns.scan"] == renamed["nouns.scan"]
        await user.press("f7", "ctrl+z", "ctrl+z")
        assert edits(user) == {}


async def test_search_goes_on_from_the_last_match_and_replaces(grammar, workbench):
    async with workbench(grammar) as user:
        user.bench.go_to(grammar / "nouns.scan", 1, 1)
        await user.burst("ctrl+f", *"noun", "ctrl+f", "enter")
        await user.until(lambda: place(user) == ("nouns.scan", 1, 14))
        await user.press("ctrl+f", "enter")
        assert place(user) == ("common.defs", 1, 4)
        await user.press("ctrl+f", *"np", "tab", "x", "enter")
        assert edits(user) == {"nouns.scan": NOUNS.replace("np", "x")}
        await user.press("escape", "ctrl+z", "ctrl+f", *"np", "ctrl+f", "tab", "y", "ctrl+r")
        assert sorted(edits(user)) == ["nouns.scan", "verbs.scan"]
        await user.press("ctrl+z")
        assert edits(user) == {}


async def test_a_second_end_or_home_leaves_the_row_of_a_wrapped_line(grammar, workbench):
    rule = f"[np {'<DT>? ' * 40}<NN>]"
    (grammar / "nouns.scan").write_text(rule + "\n")
    async with workbench(grammar) as user:
        user.bench.go_to(grammar / "nouns.scan", 1, 1)
        await user.press("end", "end")
        assert place(user) == ("nouns.scan", 0, len(rule))
        await user.press("home", "home")
        assert place(user) == ("nouns.scan", 0, 0)
