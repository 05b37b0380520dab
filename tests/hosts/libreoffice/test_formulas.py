import pytest
from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl.hosts.libreoffice.extension.formulas import bound, calls, with_names

NAMES = {"IBNR_CL", "DIST_TEXT", "AKTUAR_WHY"}
OURS = "org.aktuar.xl.Functions."


@pytest.mark.parametrize("prefix", ["", "[12]!", "_xludf.", "aktuar_xl.xlam!", r"'c:\o''neil\aktuar_xl.xlam'!"])
def test_each_spelling_that_calc_loads_is_bound(prefix):
    assert (
        bound(f"=1+{prefix}ibnr_cl(A1:B2;{prefix}dist_text())", NAMES) == f"=1+{OURS}IBNR_CL(A1:B2;{OURS}DIST_TEXT())"
    )


@pytest.mark.parametrize(
    "formula",
    [
        '="ibnr_cl(A1)"',
        "=$'ibnr_cl(1)'.A1",
        "=my_ibnr_cl(A1)+other.xlam!ibnr_cl(A1)+com.other.ibnr_cl(A1)+ibnr_cl",
        f"={OURS.upper()}IBNR_CL(A1)",
        f"={OURS.upper()}AKTUAR_WHY()&{OURS.upper()}AKTUAR_WHY(1)",
    ],
)
def test_other_formulas_stay(formula):
    assert bound(formula, NAMES) == formula


@pytest.mark.parametrize("cell", ["A1", "$'My (sheet)'.$A$1:$B$2", "Total", "INDEX(A1:A3;2)"])
def test_why_with_a_reference_takes_the_form_that_can_see_errors(cell):
    assert bound(f"=[1]!aktuar_why({cell})", NAMES) == f"={OURS}AKTUAR_WHY_CELL({cell})"


@given(st.text("\"';(){}| IBNR_CL", max_size=12))
def test_arguments_are_split_past_strings_sheets_arrays_and_inner_calls(noise):
    text, sheet = noise.replace('"', '""'), noise.replace("'", "''")
    arguments = (f'"{text}"', f"$'{sheet}x'.A1", "", "{1;2|3;4}", "IF(A1;(2);3)")
    assert [call.arguments for call in calls(f"=IBNR_CL({'; '.join(arguments)})", NAMES)] == [arguments]


@given(st.lists(st.sampled_from([*"\"';(){}![]", "ibnr_cl(", "aktuar_why(", "A1", "[1]!"]), max_size=12).map("".join))
def test_binding_any_text_twice_changes_nothing_more(formula):
    assert bound(bound(formula, NAMES), NAMES) == bound(formula, NAMES)


def test_names_that_calc_had_dropped_are_spelt_for_it():
    assert with_names('=q*data!loc&"q"&q(1)&qq', ["Q", "Loc"]) == '=Q*data.LOC&"q"&q(1)&qq'
