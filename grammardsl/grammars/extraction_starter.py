"""The grammar that `new --for extraction` writes. It finds what nearly any documents hold."""

from __future__ import annotations

_SCAN = r"""# A rule looks like the row that it builds: [label field=… pattern].
# Change one, and the Matches view shows the rows that come, go or change.
number = [_n /\d+(,\d{3})*(\.\d+)?/]

# A table matches its first column, and gives the second as its value.
# A field in braces is a formula over the brackets inside.
[amount value={number(_n)} unit={_u} number "-"? [_u table("units.tsv")]]
test [text] "Take [amount[value=5|unit=milligram] 5mg] daily."

# A bracket inside a match is a field too, unless its label starts with _.
[amount value={number(_n)} [unit "$" | "€" | "£"] number]
test [text] "It costs [amount[value=20] $20]."

day   = [_day /[0-3]?\d/ ("st" | "nd" | "rd" | "th")?]
month = [_month ==table("months.tsv")]    # == asks for exact case
year  = [_year /(19|20)\d\d/]

# "3 May 2024", "May 3, 2024", "May 2024". The first formula with a value wins.
[date value={_year}-{_month}-{pad(find(_day, /\d+/), 2)} value={_year}-{_month}
    (day month | month day ","? | month) year]
[date value={date} /\d{4}-\d\d-\d\d/]
test [text] "From [date[value=2024-05-03] 3 May 2024] to [date 2024-06-01]."

[email /[\w.+-]+@[\w-]+(\.[\w-]+)+/]
test [text] "Write to [email ana@example.org]."

# To try: add a line to units.tsv (^P opens it), or take the # off this rule
# and add "name" to the labels in grammar.toml.
# [name <shape=Xx>{2,}]
"""

_UNITS = {
    "percent": "%, percent, per cent",
    "milligram": "mg",
    "gram": "g, gram, grams",
    "kilogram": "kg",
    "millilitre": "ml",
    "millimetre": "mm",
    "centimetre": "cm",
    "metre": "m",
    "kilometre": "km",
    "minute": "min, minute, minutes",
    "hour": "h, hour, hours",
    "day": "day, days",
    "week": "week, weeks",
    "month": "month, months",
    "year": "year, years",
}
_MONTHS = "January February March April May June July August September October November December"

TEXT_SETTINGS = r"""split = ['(?<=\d)(?=[^\W\d_]+$)']   # "5mg" is two words
# unit = "line"            # if a match never runs over a line's end
"""
EXTRACT_SECTION = """
[extract]                  # the constructs that become rows
labels = ["amount", "date", "email"]

[labels]                   # with a reference: our label = its label
# amount = "quantity"
"""
SCANS = {"matches.scan": _SCAN}


def tables() -> dict[str, str]:
    units = (f"{form}\t{unit}\n" for unit, forms in _UNITS.items() for form in forms.split(", "))
    months = (
        f"{form}\t{number:02}\n"
        for number, month in enumerate(_MONTHS.split(), 1)
        for form in dict.fromkeys((month, month[:3]))
    )
    return {
        "units.tsv": "# written\tvalue\n" + "".join(units),
        "months.tsv": "# written\tvalue\n" + "".join(months),
    }


NOTES = """\
id,text
1,"Seen on 3 May 2024. Takes 5mg twice a day, and has lost 2.5 kg in 6 weeks."
2,"Invoice of $1,200 sent on June 14, 2024 to ana@example.org. A 10% discount holds for 30 days."
3,"Delivered 2024-07-01: 40 m of cable and 3 boxes. Maria Lopez signed for it."
"""
