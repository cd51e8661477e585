"""The manual's links, which must also work in the installed copy."""

import re

import pytest

from harness.common import ROOT

PAGES = sorted((ROOT / "docs").rglob("*.md"))


def prose(page):
    return re.sub(r"^```.*?^```$", "", page.read_text(), flags=re.M | re.S)


def links(page):
    return re.findall(r"\]\((?!https?:)([^)\s]+)\)", re.sub(r"`[^`]*`", "", prose(page)))


def anchors(page):
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", prose(page), re.M)}


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    assert links(page)
    for link in links(page):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.is_file(), link
        assert not anchor or anchor in anchors(target), link
        assert page not in PAGES or ROOT / "docs" in target.resolve().parents, \
            f"the package does not install {link}"


def test_the_readme_lists_every_page():
    assert {str(page.relative_to(ROOT)) for page in PAGES} <= set(links(ROOT / "README.md"))
