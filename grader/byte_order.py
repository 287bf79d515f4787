"""Telling which form of Unicode a file is in, from its byte-order mark or its zero bytes."""

import codecs

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE = 4096


def unicode_encoding(data: bytes) -> str | None:
    """The encoding that the bytes show, or None for unmarked UTF-8 and for a legacy code page.

    Decoding with it leaves any mark at the start of the text, as U+FEFF.
    """
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" not in data[:_SAMPLE].rstrip(b"\0"):  # zeros at the end are only padding
        return None
    # Code and numbers are mostly ASCII, so their zero bytes show the width and the byte order.
    start = data.rstrip(b"\0")[:_SAMPLE]
    zeros = [lane.count(0) / len(lane) if (lane := start[at::4]) else 1 for at in range(4)]
    if min(zeros[2:]) > 0.8 > zeros[0]:
        return "utf-32-le"
    if min(zeros[:2]) > 0.8 > zeros[3]:
        return "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if abs(even - odd) > 0.1:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
