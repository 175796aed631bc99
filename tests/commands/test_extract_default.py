def test_at_a_terminal_the_grammars_own_corpus_is_read(run):
    assert run("extract g --to jsonl", typed=True).out.count("\n") == 6
