from grammardsl.workspace.choice import Chosen
from tests.workspace.project import NARROW, WIDE

CONLLU = """\
1\tlas\tel\tDET\t_\tGender=Fem\t2\tdet\t_\t_
2\tcasas\tcasa\tNOUN\t_\tGender=Fem\t0\troot\t_\t_
"""


async def test_the_words_come_once_over_output_reference_and_edit(workbench, project):
    (project / "nouns.scan").write_text(WIDE)
    async with workbench(str(project)) as user:
        user.workspace.edit(user.bench.buffer, NARROW)
        await user.press()
        await user.press("f2")
        for row in (
            "          open  a  new window",
            "          VB    DT JJ  NN",
            "output    └✓vg┘        ┗✗np━┛",
            "reference └vg─┘ └○np╌╌╌╌╌╌╌╌┘",
            "last edit              └+np─┘",
            "                └−np╌╌╌╌╌╌╌╌┘",
        ):
            await user.sees(row)


async def test_a_click_or_a_key_chooses_a_bracket_and_s_shows_each_scan(workbench, project):
    async with workbench(str(project)) as user:
        await user.click("┗✗np")
        assert user.workspace.choice.span == Chosen(3, 4, "np", "output")
        await user.press("[")
        assert user.workspace.choice.span == Chosen(1, 4, "np", "reference")
        await user.press("s")
        await user.sees("✗[np window]")
        await user.press("s")
        await user.sees("┗✗np")


async def test_a_long_sentence_opens_on_the_block_with_its_error(workbench, project):
    (project / "corpus.txt").write_text("[np the/DT file/NN] " * 40 + "[np it/PRP]\n")
    async with workbench(str(project)) as user:
        await user.sees("└○np┘")


async def test_m_shows_lemmas_and_features_in_both_views_and_in_why(workbench, project):
    (project / "one.conllu").write_text(CONLLU)
    async with workbench(str(project), [str(project / "one.conllu")], size=(140, 45)) as user:
        assert "Gender" not in user.screen
        await user.click("output   ")
        await user.press("m")
        await user.sees("Gender    Fem Fem")
        await user.press("s")
        await user.sees("casas/NOUN{lemma=casa Gender=Fem}")
        await user.press("shift+f5")
        await user.sees("lemma  el  casa")
