"""What an author needs in sight, and at hand, while writing rules on a small screen."""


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
    folder = grammar(tmp_path, '[dose /\\d+/ "mg"]\n', "Take 5 mg daily.\n", settings)
    async with workbench(folder) as user:
        await user.sees("[5 mg]")
        await user.press("ctrl+t", *"Or 75mg.")
        await user.sees("└dose┘")


async def test_the_line_being_typed_stays_in_sight_when_problems_appear(tmp_path, workbench):
    async with workbench(grammar(tmp_path, "[np <N>]\n" + "#\n" * 20, "a/N\n")) as user:
        await user.press("ctrl+end", *"[x zzz] #end")
        await user.sees("is not defined")
        await user.sees("zzz] #end")


async def test_the_offer_to_score_fewer_labels_is_in_sight_among_many(tmp_path, workbench):
    corpus = "[np a/N] " + " ".join(f"[x{n} b/X]" for n in range(12)) + "\n"
    async with workbench(grammar(tmp_path, "[np <N>]\n", corpus)) as user:
        await user.sees("tab l chooses")
