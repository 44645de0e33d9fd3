import base64
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from builders import shipped

from structcheck.outputs import render_files
from structcheck.verification.run import verify_case

ODD = '<script>x</script> & $a_{ #panic("x") 昇降機'


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    @property
    def pictures(self):
        sources = [attributes["src"] for tag, attributes in self.tags if tag == "img"]
        return [
            base64.b64decode(source.removeprefix("data:image/svg+xml;base64,"), validate=True)
            for source in sources
        ]


@pytest.fixture(scope="module")
def files():
    case = shipped("lift_table_published", {"name": ODD, "loads.0.name": ODD})
    return render_files(verify_case(case), ["html", "pdf"])


def test_the_verdict_and_the_governing_member_come_first_and_nothing_is_missing(files):
    text = Page(files["report.html"].partition("<body>")[2]).text
    order = [
        "FAIL",
        "Governing: a1",
        "lifts off",
        "Checks",
        "hodographs",
        "Section forces of a1",
        "Stress in b1",
        "Comparison of the methods",
        "Assumptions",
        "Inputs",
        "Sign-off",
    ]
    places = [text.index(words) for words in order]
    assert places == sorted(places)
    assert "complies" not in text


def test_the_page_is_self_contained(files):
    page = Page(files["report.html"])
    assert not any(
        "href" in attributes or tag in ("link", "script") for tag, attributes in page.tags
    )
    assert not any(re.search(rb'href="(?!#|data:)', picture) for picture in page.pictures)


def test_the_diagrams_overlay_the_three_methods(files):
    words = [
        "".join(ElementTree.fromstring(svg).itertext())
        for svg in Page(files["report.html"]).pictures
    ]
    assert (
        sum(all(name in text for name in ("analytic", "beam", "plane stress")) for text in words)
        == 2
    )


def test_a_user_s_text_stays_text(files):
    page = Page(files["report.html"])
    assert ODD in page.text
    assert any(ODD[:30] in "".join(ElementTree.fromstring(svg).itertext()) for svg in page.pictures)
    assert files["report.pdf"].startswith(b"%PDF")  # read as markup, the text would stop typst
