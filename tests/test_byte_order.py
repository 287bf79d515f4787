import pytest

from grader.byte_order import unicode_encoding

TEXT = "student,name\r\ns001,Zoë 李\r\n"


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_wide_text_is_told_with_or_without_its_mark(encoding, mark):
    assert unicode_encoding((mark + TEXT).encode(encoding)) == encoding


def test_narrow_text_is_told_only_by_its_mark():
    assert unicode_encoding(TEXT.encode("utf-8-sig")) == "utf-8"
    for data in (b"", TEXT.encode(), TEXT.encode("gbk", "replace"), TEXT.encode() + bytes(99)):
        assert unicode_encoding(data) is None
