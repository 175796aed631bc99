"""The `dates` sample gives each expression the value that a calendar does."""

import json

import pytest

import grammardsl


@pytest.fixture(scope="module")
def grammar():
    return grammardsl.load("dates")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("It shut last Friday and will open on Monday.", ["2013-03-15", "2013-03-25"]),
        ("Sales fell last quarter and over the weekend.", ["2012-Q4", "2013-W11-WE"]),
        ("The bond is due in 2019. The year ends June 30.", ["2019", "2013-06-30"]),
        ("It grew between May and July 2011.", ["2011-05", "2011-07"]),
        (
            "It ran 3-5 May 1940 and 6-7 June 1941.",
            ["1940-05-03", "1940-05-05", "1941-06-06", "1941-06-07"],
        ),
        ("It fell in 480 BC. Two years later it rose.", ["BC0480", "BC0478"]),
        ("It shut on the morning of 3 March, the first day of the trial.", ["2013-03-03TMO"]),
        ("We met on 30 February 2013.", ["XXXX"]),
        ("The former chief, a 45-year-old man, quit in the quarter.", ["2013-Q1"]),
        ("The law expires on Sept. 30.", ["2013-09-30"]),
        (
            "It sold in 1890, 1911, 1913, 1920 and 1952. It burned yesterday.",
            ["1890", "1911", "1913", "1920", "1952", "2013-03-20"],
        ),
        ("It cost $2000 for 1500 men.", []),
    ],
)
def test_values_in_a_document_of_21_march_2013(grammar, text, values, tmp_path):
    path = tmp_path / "news.jsonl"
    path.write_text(json.dumps({"text": text, "date": "2013-03-21"}))
    rows = grammar.extract(grammardsl.read_corpus(path, options=grammar.read_options))
    assert [row["fields"] for row in rows] == [{"value": value} for value in values]


def test_f1_on_the_training_articles_stays_above_its_floor(grammar, data):
    corpus = grammardsl.read_corpus(data / "dates" / "train", options=grammar.read_options)
    assert grammardsl.evaluate(grammar, corpus).overall.f1 >= 0.94


@pytest.mark.parametrize("label", ["date", "TIMEX3"])
def test_either_name_in_a_reference_scores_as_one_row(grammar, label, tmp_path):
    spans = [{"start": start, "end": end, "label": label} for start, end in [(5, 10), (14, 23)]]
    path = tmp_path / "notes.jsonl"
    path.write_text(json.dumps({"text": "Come today or on Monday.", "spans": spans}))
    scores = grammardsl.evaluate(grammar, path)
    assert [*scores.constructs] == [label]
    assert (scores.overall.correct, scores.overlap.correct, scores.helpers) == (1, 2, {})
