def test_help_groups_the_commands_with_the_everyday_ones_first(run):
    text = run("--help").out
    places = [
        text.index(each) for each in ("Every day:", "  edit ", "Understand", "  why ", "  corpus ")
    ]
    assert places == sorted(places)
