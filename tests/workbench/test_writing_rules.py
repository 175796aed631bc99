"""What an author needs in sight, and at hand, while writing rules on a small screen."""

import json


def grammar(folder, rules, corpus, settings=""):
    (folder / "a.scan").write_text(rules)
    (folder / "corpus.txt").write_text(corpus)
    (folder / "grammar.toml").write_text(f'scans = ["a.scan"]\ncorpus = "corpus.txt"\n{settings}')
    return folder


async def test_a_typed_sentence_carries_features(tmp_path, workbench):
    async with workbench(grammar(tmp_path, "[fem <N G=F>]\n", "a/N\n")) as user:
        await user.press("ctrl+t", *"mesa/N[G=F", "enter")
        await user.sees("Type word/TAG pairs")  # Enter does not close it on a mistake
        await user.press("]")
        await user.sees("└fem┘")


async def test_an_extraction_grammar_cuts_typed_text_as_it_does_documents(tmp_path, workbench):
    settings = "[text]\nsplit = ['(?<=\\d)(?=mg)']\n[extract]\nlabels = ['dose']\n"
    folder = grammar(tmp_path, '[dose /\\d+/ [unit "mg"]]\n', "Take 5 mg daily.\n", settings)
    async with workbench(folder) as user:
        await user.sees("[5 mg]")
        await user.press("ctrl+t", *"Or 75mg.")
        await user.sees("Or [75mg].")
        await user.sees("dose  75mg  unit=mg")
        assert "Output esc" not in user.screen


async def test_the_line_being_typed_stays_in_sight_when_problems_appear(tmp_path, workbench):
    async with workbench(grammar(tmp_path, "[np <N>]\n" + "#\n" * 20, "a/N\n")) as user:
        await user.press("ctrl+end", *"[x zzz] #end")
        await user.sees("is not defined")
        await user.sees("zzz] #end")


async def test_the_offer_to_score_fewer_labels_is_in_sight_among_many(tmp_path, workbench):
    corpus = "[np a/N] " + " ".join(f"[x{n} b/X]" for n in range(12)) + "\n"
    async with workbench(grammar(tmp_path, "[np <N>]\n", corpus)) as user:
        await user.sees("tab l chooses")


async def test_a_wrong_field_shows_both_values_among_the_errors(tmp_path, workbench):
    grammar(tmp_path, '[date value={"1945-04-29"} "April 29"]\n', "")
    span = {"start": 3, "end": 11, "label": "date", "fields": {"value": "1945-04-19"}}
    (tmp_path / "a.jsonl").write_text(json.dumps({"text": "On April 29 it fell.", "spans": [span]}))
    async with workbench(tmp_path, [tmp_path / "a.jsonl"]) as user:
        await user.press("f3")
        await user.sees('wrong field [April 29] value: "1945-04-29" → "1945-04-19"')
