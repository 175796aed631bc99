from pathlib import Path

import pytest

from grammardsl.formats.corpora import Reading

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize(
    ("content", "seen"),
    [
        ("name: pump\nparts:\n  - seal\n  - shaft\nsize: 3\n", "YAML"),
        ("[main]\nname = pump\nsize = 3\n", "settings"),
        ("2024-01-02 10:00:01 INFO it ran\n2024-01-02 10:00:02 WARN it fell over\n", "log"),
        ("ab12 0.5 x9 17\ncd34 0.7 y8 18\nef56 0.1 z7 19\n", "columns"),
        ("1,2,3\n4,5,6\n7,8,9\n", "table"),
        ("name,town\nAnn,Oslo\n", "table"),
        ("when,path\n01/02/2024,/usr/bin\n03/04/2024,/tmp/x\n", "table"),
        ("(+ 1 2 (* 3 4))\n", "s-expressions"),
        ("[[1, 2], [3, 4]]\n", "JSON"),
    ],
)
def test_an_unknown_structure_is_refused_unless_text_is_asked_for(read, fault, content, seen):
    message = fault(content).message
    assert seen in message and "--from text" in message
    assert read(content, format="text")


@pytest.mark.parametrize(
    "content",
    [
        "Yes, please",
        "red,green,blue",
        "Well, yes\nWell, no\nOh, maybe\n",
        "Roses are red,\nViolets are blue,\nSugar is sweet,\nAnd so are you.\n",
        "I came; I saw\nI ran; I fell\nI rose; I left\n",
        "12 High Street, Leeds, LS1 4AB\n3 Mill Lane, York, YO1 7HH\n9 Low Road, Hull, HU1 2AA\n",
        "2 cups flour\n3 large eggs\n1 pinch salt\n",
        "It cost 1,000 pounds.\nThen 2,500 more.\nIn all 3,500 went.\n",
        "1.\tOpen the paper tray.\n2.\tLoad the new paper.\n",
        "Ann:\tAre you coming today?\nBob:\tYes, I think so.\n",
        "\tIt was a dark night.\n\tThe rain fell hard.\n",
        "ann: are you there\nbob: yes I am\nann: good to know\n",
        "From: Ann\nTo: Bob\nSubject: Lunch\n",
        "(See the guide (page 3) for all that you may need (or want))",
        "<name> stands for your name.",
        "Use <b> and </b> for bold.",
        "| a | b |\n| --- | --- |\n| one two three | four five six |\n",
    ],
)
def test_prose_is_never_refused(content):
    assert Reading().open(Path("notes"), [content])[0] in ("text", "markdown")


def test_manuals_and_licences_are_prose_whatever_their_name():
    for path in [*ROOT.glob("docs/**/*.md"), *Path("/usr/share/common-licenses").glob("*")]:
        assert Reading().open(Path("notes"), [path.read_text()])[0] in ("text", "markdown"), path
