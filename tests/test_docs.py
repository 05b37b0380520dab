"""The manual stays true: its examples run, its links lead somewhere, and its generated page is current."""

import doctest
import re

import pytest

from aktuar_xl.hosts import reference
from aktuar_xl.hosts.calls import CATALOGUE
from aktuar_xl.hosts.excel.links import CALC_ALIASES
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXTS = {page: page.read_text(encoding="utf-8") for page in PAGES}


def pages(selected):
    return pytest.mark.parametrize("page", selected, ids=[page.name for page in selected])


@pages([page for page in PAGES if "```pycon" in TEXTS[page]])
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = "\n".join(re.findall(r"```pycon\n(.*?)```", TEXTS[page], flags=re.DOTALL))
    examples = doctest.DocTestParser().get_doctest(source, {}, page.name, str(page), 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(examples)
    assert result.attempted
    assert not result.failed


@pages(PAGES)
def test_links_lead_to_a_file_and_a_heading(page):
    links = re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", re.sub(r"`[^`\n]*`", "", TEXTS[page]))
    for name, anchor in links:
        target = (page.parent / name).resolve() if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", TEXTS[target], flags=re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pages(PAGES)
def test_functions_that_a_page_calls_exist(page):
    families = "|".join({name.partition("_")[0] for name in CATALOGUE})
    called = set(re.findall(rf"(?<!def )\b((?:{families})_[A-Z0-9_]+)\(", TEXTS[page]))
    assert called <= {*CATALOGUE, *CALC_ALIASES}


def test_the_readme_lists_every_page():
    assert set(re.findall(r"\(docs/([\w-]+\.md)", TEXTS[PAGES[0]])) == {page.name for page in PAGES[1:]}


def test_the_function_reference_is_current():
    assert TEXTS[reference.PAGE] == reference.page(), "run python -m aktuar_xl.hosts.reference"
