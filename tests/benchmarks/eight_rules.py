"""One grammar of eight rules, in our language and in NLTK's."""

OURS = """
[NP <DT|PRP$|POS>? <JJ*|CD|$>* <NN*|CD>+]
[NP <PRP|WP|WDT|EX>]
[VP <MD|TO>? <VB*>+ (<RB> <VB*>+)*]
[SBAR <WRB>]
[PP <IN|TO>]
[ADJP <RB*>? <JJ*>+] !(<JJ*|CD|$>* <NN*|CD>)
[ADVP <RB*>]
[PRT <RP>]
"""

NLTK = r"""
NP:   {<DT|PRP\$|POS>?<JJ.*|CD|\$>*<NN.*|CD>+}
      {<PRP|WP|WDT|EX>}
VP:   {<MD|TO>?<VB.*>+(<RB><VB.*>+)*}
SBAR: {<WRB>}
PP:   {<IN|TO>}
ADJP: {<RB.*>?<JJ.*>+}
ADVP: {<RB.*>}
PRT:  {<RP>}
"""
