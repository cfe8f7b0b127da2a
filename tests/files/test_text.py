"""Decoding, XML and atomic writing."""

import errno
import os
import unicodedata
from pathlib import Path

import pytest

from rosterdsl.files.atomic import check_writable, write_atomically
from rosterdsl.files.text import read_source, recording_reads
from rosterdsl.files.xml import parse_xml, position_of_element
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.report.diagnostics import render_diagnostic

pytestmark = pytest.mark.usefixtures("scratch")
TEXT = "staff Zoë, Søren\nshift Früh\n"


def read(data):
    Path("input").write_bytes(data)
    with recording_reads() as reads:
        return read_source(Path("input")).text, reads.warnings


def refusal(action, *arguments):
    with pytest.raises(InputError) as caught:
        action(*arguments)
    return caught.value.diagnostics[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_unicode_encodings_forms_and_line_ends(encoding, newline):
    saved = unicodedata.normalize("NFD", TEXT).replace("\n", newline)
    assert read(saved.encode(encoding)) == (TEXT, [])


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", "Zoë"),
        ("cp1252", "Søren,Åsa,José,François,Müller,O’Neill"),
        ("cp1250", "Łukasz,Małgorzata,Wójcik"),
        ("cp1250", "Jiří,Dvořák,Šárka"),
        ("cp1254", "Ayşe,Yılmaz,Çağla"),
        ("cp1251", "Иван,Ольга,Наталья,Сергей"),
        ("cp1253", "Γιώργος,Μαρία,Ελένη,Δημήτρης"),
    ],
)
def test_code_pages_are_read_and_named(page, names):
    text, (warning,) = read(f"staff\n{names}\n".encode(page))
    assert text == f"staff\n{names}\n"
    assert page in warning.message and warning.at.line == 2


def test_a_stray_byte_in_utf8_is_located_rather_than_garbling_the_rest():
    found = refusal(read, "Zoë\nSøren\nJos".encode() + b"\xe9\n")
    assert (found.code, found.at.line, found.at.column) == ("bad-encoding", 3, 4)


def test_a_declared_encoding_is_honoured():
    text = '<?xml version="1.0" encoding="ISO-8859-2"?>\n<a>Šárka</a>'
    decoded, warnings = read(text.encode("iso-8859-2"))
    assert (parse_xml(Source("a", decoded)).text, warnings) == ("Šárka", [])


@pytest.mark.parametrize("declared", ["nonsense", "zlib", "rot13"])
def test_an_unknown_declared_encoding_is_refused(declared):
    assert refusal(read, f'<?xml version="1.0" encoding="{declared}"?><a/>'.encode()).code == "bad-encoding"


def test_what_is_not_a_text_file_is_refused():
    assert refusal(read, bytes(range(256))).code == "not-text"
    os.mkfifo("pipe")
    assert refusal(read_source, Path("pipe")).code == "cannot-read"
    assert "`input`" in refusal(read_source, Path("inptu")).help


def test_elements_are_located_to_the_column():
    source = Source("a.xml", "<?xml version='1.0'?>\n<a><!-- <b> --><b/>\n  <b><![CDATA[<c>]]></b><c/></a>")
    places = [position_of_element(source, element) for element in parse_xml(source)]
    assert [(at.line, at.column) for at in places] == [(2, 16), (3, 3), (3, 25)]


def test_truncated_xml_says_so():
    found = refusal(parse_xml, Source("a.xml", "<a>\n<b>text</b>\n<b>te"))
    assert found.at.line == 3 and "cut short" in found.help


def test_a_failed_write_leaves_the_old_file_and_no_litter(monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    Path("out.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    assert "disk is full" in refusal(write_atomically, Path("out.csv"), "new").help
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("out.csv", "old")]


def test_writing_keeps_links_and_permissions():
    Path("real").write_text("old")
    Path("real").chmod(0o600)
    Path("link").symlink_to("real")
    write_atomically(Path("link"), "new")
    assert Path("link").is_symlink() and Path("real").read_text() == "new"
    assert Path("real").stat().st_mode & 0o777 == 0o600
    assert "input" in refusal(check_writable, Path("link"), [Path("real")]).message


def test_a_diagnostic_shows_its_excerpt_and_no_control_codes():
    at = Position(Source("ward.rules", "one\nforbid Nigth \x1b[2J\n"), 2, 8, 5)
    assert render_diagnostic(Diagnostic("unknown-name", "unknown shift", at, "try Night")).split("\n") == [
        "error[unknown-name]: unknown shift",
        "  --> ward.rules:2:8",
        "   |",
        " 2 | forbid Nigth \ufffd[2J",
        "   |        ^^^^^",
        "   = help: try Night",
    ]
