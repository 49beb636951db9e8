"""Names in any script, with no font from the system."""

from io import BytesIO

import pypdfium2
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen

from hrvstudio.export.report import shaping, typefaces
from hrvstudio.export.report.document import Document, Paragraph
from hrvstudio.export.report.pdf import write_pdf


@pytest.fixture(autouse=True)
def system_fonts(monkeypatch):
    paths = []
    monkeypatch.setattr(typefaces, "_system_fonts", lambda: paths)
    typefaces.font_for.cache_clear()
    yield paths
    typefaces.font_for.cache_clear()


def copied(text):
    """The lines that a PDF viewer's reader would copy."""
    file = BytesIO()
    write_pdf(Document(title="T", subject="S", blocks=[Paragraph(text)]), file, lambda fraction: None)
    with pypdfium2.PdfDocument(file.getvalue()) as pdf:
        return pdf[0].get_textpage().get_text_bounded().splitlines()


def standing(text):
    return "".join(cluster.text for cluster in shaping.left_to_right(shaping.clusters(text, False)))


@pytest.mark.parametrize(
    "name",
    [
        "محمد عبد السلام",
        "عائشہ ٹھاکر",
        "שרה כהן",
        "श्रीकृष्ण",
        "தமிழ்",
        "সৌম্য",
        "น้ำใจ",
        "王小明 やまだ 김민준",
        "😀 Nguyễn",
    ],
)
def test_a_name_is_copied_as_it_was_typed(name):
    assert name in copied(name)


def test_right_to_left_words_are_reversed_but_their_numbers_are_not():
    assert standing("by אבג 12 דה, ok") == "by הד 12 גבא, ok"
    assert standing("אב abc def.") == ".abc def בא"


def test_a_long_right_to_left_comment_starts_on_its_first_line():
    lines = [line for line in copied("ראשון " + "מילה " * 60 + "אחרון") if "מילה" in line]
    assert len(lines) > 1 and "ראשון" in lines[0] and "אחרון" in lines[-1]


def test_letters_join_and_syllables_form():
    assert len({cluster.outline for cluster in shaping.clusters("ببب ب", False) if cluster.text == "ب"}) == 4
    assert [cluster.text for cluster in shaping.clusters("क्षि", False)] == ["क्षि"]


def test_more_letters_than_one_embedded_font_holds():
    letters = "".join(map(chr, range(0x4E00, 0x4E00 + 300)))
    assert letters in "".join(copied(letters))


def test_a_system_font_with_postscript_outlines_sets_a_character_beyond_16_bits(system_fonts, tmp_path):
    pen = T2CharStringPen(1000, None)
    pen.moveTo((0, 0))
    pen.lineTo((900, 0))
    pen.lineTo((0, 700))
    pen.closePath()
    names = [".notdef", "letter"]
    font = FontBuilder(1000, isTTF=False)
    font.setupGlyphOrder(names)
    font.setupCharacterMap({0x20BB7: "letter"})
    font.setupCFF("Test", {}, {name: pen.getCharString() for name in names}, {})
    font.setupHorizontalMetrics(dict.fromkeys(names, (1000, 0)))
    font.setupHorizontalHeader()
    font.save(tmp_path / "font.otf")
    (tmp_path / "damaged.ttf").write_bytes(b"no font")
    system_fonts += [tmp_path / "gone.ttf", tmp_path / "damaged.ttf", tmp_path / "font.otf"]
    assert shaping.clusters("\U00020bb7", False)[0].outline[1] == ("lineTo", ((0.9, 0.0),))
    assert "\U00020bb7田 [U+20BB8]" in copied("\U00020bb7田 \U00020bb8")
