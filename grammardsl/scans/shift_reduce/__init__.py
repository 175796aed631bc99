"""The shift-reduce parser of Hermjakob and Mooney (1997), which learns from logged actions."""
