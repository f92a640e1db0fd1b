import codecs

import pytest

from tests.reading.support import order, parse, refusal, said

TEXT = "Flügel > Stühle für 5 €\nStühle für 5 € > Œuvre\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_endings_give_the_clean_result(encoding, ending):
    graph = parse(TEXT.replace("\n", ending).encode(encoding))
    assert order(graph) == order(parse(TEXT))
    assert ("--encoding" in said(graph)) == (encoding == "cp1252")


def test_a_file_edited_in_two_encodings_keeps_both():
    graph = parse("Flügel > 钢琴\n".encode() + "Flügel > Stühle".encode("cp1252"))
    assert graph.items == ("Flügel", "钢琴", "Stühle")


def test_joined_files_lose_their_inner_marks():
    content = codecs.BOM_UTF8 + b"a > b\n" + codecs.BOM_UTF8 + b"# c > d\n\x1a"
    assert parse(content).items == ("a", "b")


@pytest.mark.parametrize(("name", "encoding"), [("лампа", "cp1251"), ("钢琴椅", "gbk")])
def test_another_code_page_must_be_named(name, encoding):
    content = f"a > b\nb > {name}".encode(encoding)
    error = refusal(content)
    assert (error.line, "--encoding" in str(error)) == (2, True)
    assert parse(content, encoding=encoding).items[-1] == name


def test_a_declared_encoding_is_used_unless_the_text_is_utf8():
    xml = '<?xml version="1.0" encoding="koi8-r"?>'
    xml += '<graphml><graph><node id="лампа"/></graph></graphml>'
    assert parse(xml.encode("koi8-r")).items == parse(xml.encode()).items == ("лампа",)
    assert parse("digraph { charset=latin1; áâãäå }".encode("latin-1")).items == ("áâãäå",)


@pytest.mark.parametrize("content", [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", bytes(range(256)), b"a\0b"])
def test_binary_content_is_refused(content):
    assert "binary" in str(refusal(content))


def test_a_wrong_encoding_is_refused():
    assert "not ascii text" in str(refusal(TEXT, encoding="ascii"))
