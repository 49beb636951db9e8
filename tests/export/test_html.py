import re
from collections import Counter
from dataclasses import replace
from html.parser import HTMLParser
from io import BytesIO
from typing import get_args
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from hrvstudio.analysis.figures import Axis, Figure, Line
from hrvstudio.errors import ExportError
from hrvstudio.export.report import document as blocks
from hrvstudio.export.report.figure_files import save_figure
from hrvstudio.export.report.html import write_html
from hrvstudio.export.report.pdf import write_pdf

ODD = """<b>a</b> <script>b</script> </style> "c" 'd' $x$ &amp;"""


class Page(HTMLParser):
    def __init__(self, document):
        super().__init__()
        self.tags, self.texts, self.hidden = [], [], False
        file = BytesIO()
        write_html(document, file, lambda fraction: None)
        self.source = file.getvalue().decode()
        self.feed(self.source)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        if self.tags and "main" in dict(self.tags):
            self.texts.append(text)


def every_block(word, figures=()):
    """Each text is `word` with a number of its own."""
    numbers = iter(range(1000))

    def text():
        return f"{word} n{next(numbers)}"

    def table():
        columns = [blocks.Column(text(), 1), blocks.Column(text(), 1, numeric=True)]
        return blocks.Table(columns, [[text(), text()], [text(), text()]], has_total=True)

    figure = Figure(text(), Axis(text()), Axis("y"), [Line([0, 1], [0, 1], text())], caption=text())
    trace = blocks.Trace(np.array([0.0, 25.0, 30.0, 50.0]), np.array([20.0, 10.0, np.nan, 5.0]))
    made = [
        blocks.Notice([text()]),
        blocks.Facts([(text(), text()), (text(), text())], columns=2),
        blocks.Signature([(text(), text()), (text(), "")]),
        blocks.PageBreak(fit=True),
        blocks.Heading(text(), 1, text()),
        blocks.Paragraph(text(), lead=text()),
        blocks.Values([(text(), text(), "ms")], title=text()),
        table(),
        blocks.SideBySide([table(), table()]),
        blocks.PlotRow([blocks.Plot(figure)]),
        blocks.EcgStrip(text(), 175, 30, [trace], [blocks.Label(5, 5, text())], text()),
        *(blocks.PlotRow([blocks.Plot(each)]) for each in figures),
    ]
    assert set(map(type, made)) == set(get_args(blocks.Block))
    return blocks.Document(title=text(), subject=text(), blocks=made, mark=word), next(numbers)


def test_html_and_pdf_hold_the_same_text(every_figure):
    document, count = every_block("word", every_figure)
    file = BytesIO()
    write_pdf(document, file, lambda fraction: None)
    in_pdf = " ".join(page.extract_text() for page in PdfReader(file).pages)
    in_html = " ".join(Page(document).texts)
    assert set(re.findall(r"\bn\d+", in_html)) == {f"n{number}" for number in range(count)}
    words_of_pdf, words_of_html = (set(re.findall(r"[^\W\d]\w*", text)) for text in (in_pdf, in_html))
    assert words_of_pdf - {"Page", "of"} == words_of_html


def test_markup_in_any_text_stays_text():
    document, count = every_block(ODD)
    odd, plain = Page(document), Page(every_block("word")[0])
    assert Counter(tag for tag, _ in odd.tags) == Counter(tag for tag, _ in plain.tags)
    assert all(f"{ODD} n{number}" in "".join(odd.texts) for number in range(count))
    assert odd.source.count("</style>") == 1


def test_it_refers_to_nothing_outside_itself(every_figure):
    page = Page(every_block("word", every_figure)[0])
    ids = [attributes["id"] for _, attributes in page.tags if "id" in attributes]
    assert len(ids) == len(set(ids))
    links = [
        value for _, attributes in page.tags for name, value in attributes.items() if name.endswith(("href", "src"))
    ]
    links += re.findall(r"url\((.*?)\)", page.source)
    assert links and all(link.startswith("data:") or link[1:] in ids for link in links)
    assert "script" not in dict(page.tags) and "content=\"default-src 'none';" in page.source


def test_strips_are_in_millimetres_on_the_chosen_paper():
    page = Page(replace(every_block("word")[0], paper="Letter"))
    assert "size: Letter;" in page.source
    assert 'width="175mm" height="30mm" viewBox="0 0 175 30"' in page.source
    assert 'd="M0.00 20.00L25.00 10.00M50.00 5.00"' in page.source


def test_a_font_is_embedded_only_for_the_letters_that_need_one():
    assert "@font-face" not in Page(every_block("Łódź")[0]).source
    page = Page(every_block("王小明 \udcff")[0])
    assert page.source.count("@font-face") == 1 and "U+738B" in page.source and len(page.source) < 50_000
    assert "王小明 [U+DCFF]" in "".join(page.texts)


def test_an_alphabet_is_embedded_with_the_parts_that_its_letters_split_into():
    assert "U+E4D" in Page(every_block("น้ำ")[0]).source


def test_every_figure_saves_as_svg_with_text_and_as_png(every_figure, tmp_path):
    for figure in every_figure:
        save_figure(replace(figure, title="<b> & $x$\x01"), tmp_path / "f.svg", 3600.0)
        texts = [each.text for each in ElementTree.parse(tmp_path / "f.svg").findall(".//{*}text")]
        assert "<b> & $x$[U+0001]" in texts and any(text.startswith(figure.x.label) for text in texts)
        save_figure(figure, tmp_path / "f.PNG")
        with Image.open(tmp_path / "f.PNG") as image:
            pixels = np.asarray(image)
        assert pixels.shape[1] > 1000 and (pixels[0] == 255).all() and pixels[:80].min() < 100


def test_a_figure_takes_only_its_two_suffixes(every_figure, tmp_path):
    with pytest.raises(ExportError, match=r"\.svg or \.png"):
        save_figure(every_figure[0], tmp_path / "f.jpg")
    assert not list(tmp_path.iterdir())
