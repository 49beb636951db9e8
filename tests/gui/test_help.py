import re

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QApplication, QTextBrowser

from hrvstudio import resources
from hrvstudio.gui.help.manual import Manual
from hrvstudio.gui.help.pages import anchor_of, read_pages, search
from hrvstudio.version import __version__


@pytest.fixture
def manual(user):
    user.click(user.window.welcome.manual_button)
    manual = user.window.findChild(Manual)
    user.activate(manual)
    return manual


def click_link(user, view, words):
    view.moveCursor(QTextCursor.MoveOperation.Start)
    assert view.find(words)
    cursor = view.textCursor()
    cursor.setPosition(cursor.selectionStart() + 2)
    view.setTextCursor(cursor)
    user.click(view.viewport(), view.cursorRect().center())


def test_a_link_leads_to_its_page_and_back_and_the_window_is_not_blocked(user, manual):
    assert QApplication.activeModalWidget() is None and manual.view.verticalScrollBar().value() == 0
    click_link(user, manual.view, "templates and the Lorenz plot")
    assert manual.view.page.path.name == "groups.md"
    assert manual.contents.currentItem().text() == manual.view.page.title
    user.click(manual.back_button)
    assert manual.view.page.path.name == "window.md" and manual.view.verticalScrollBar().value() > 0


def test_a_search_goes_to_the_section_and_marks_the_words(user, manual):
    user.fill(manual.search_field, "CALIPERS")
    user.press("Return")
    assert manual.view.page.path.name == "strip.md" and manual.view.verticalScrollBar().value() > 0
    assert {mark.cursor.selectedText().lower() for mark in manual.view.extraSelections()} == {"calipers"}
    user.fill(manual.search_field, "zzzz(")
    user.press("Return")
    assert manual.note.text() == "0 sections found"


def test_a_link_out_of_the_manual_is_only_named(manual):
    page = manual.view.page
    manual.view.anchorClicked.emit(QUrl("../examples/large_steps.py"))
    assert manual.view.page is page and "large_steps.py is outside the manual" in manual.note.text()


def test_a_missing_manual_is_said_to_be_missing(user, tmp_path):
    assert "is missing" in Manual(user.window, tmp_path / "nowhere").note.text()


def test_the_index_orders_the_pages_and_a_comment_in_code_is_no_heading(tmp_path):
    (tmp_path / "index.md").write_text("# Contents\n[b](b.md#b), [a](a.md)")
    for name in "abc":
        (tmp_path / f"{name}.md").write_text(f"# Page {name}\n```sh\n# run {name}{name}\n```\n")
    pages = read_pages(tmp_path)
    assert [page.title for page in pages] == ["Contents", "Page b", "Page a", "Page c"]
    assert [hit.heading for hit in search(pages, "cc run")] == ["Page c"]


def test_every_link_to_a_section_of_the_manual_finds_it():
    pages = {page.path: page for page in read_pages(resources.manual_folder())}
    links = [
        ((path.parent / target).resolve() if target else path, anchor)
        for path, page in pages.items()
        for target, anchor in re.findall(r"\]\(([\w./-]*)#([^)]+)\)", page.markdown)
    ]
    inside = [(path, anchor) for path, anchor in links if path in pages]
    assert inside and [link for link in inside if link[1] not in map(anchor_of, pages[link[0]].sections())] == []


def test_about_names_the_version_the_licences_and_the_papers(user):
    user.menu("Help", "About")
    about = user.dialog().findChild(QTextBrowser).toPlainText()
    user.leave_dialog("Esc")
    assert all(words in about for words in (__version__, "MIT licence", "LGPL", "numpy"))
    assert all(plugin.citation in about for plugin in user.window.catalog.plugins.values())
