import re
from pathlib import Path

import pytest

import pushwise

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def read(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [page for page in PAGES if "```python" in read(page)])
def test_python_examples_run(page, capsys):
    for example in re.findall(r"```python\n(.*?)```", read(page), re.DOTALL):
        exec(example, {})
    assert "solved" in capsys.readouterr().out


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", read(page)):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name} links to {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", read(linked), re.MULTILINE)
                slugs = [
                    re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
                ]
                assert anchor in slugs, f"{page.name} links to {target}#{anchor}"


def test_every_public_name_is_documented():
    words = set(re.findall(r"\w+", read(ROOT / "docs" / "python-api.md")))
    assert set(pushwise.__all__) <= words
