"""From bytes to lines of text: encodings, line ends and invisible characters."""

import re

from .context import SPARE_LINES, Context, ReadError, check_size

_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp949", "gb18030", "big5"]
_ENCODING = "encoding=NAME (--encoding NAME)"


def text_lines(content: bytes | str, context: Context) -> list[str]:
    text = content if isinstance(content, str) else _decode(content, context)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    check_size(text.count("\n") - SPARE_LINES)
    text = re.sub(r"\x1b\[[\d;]*m", "", text)
    # Padding and markers that editors do not show. A byte-order mark recurs in joined files.
    for invisible in "\x00\x1a\ufeff\u200b\u200e\u200f":
        text = text.replace(invisible, "")
    if not text or text.isspace():
        raise ReadError("The file is empty; export or download it again.")
    return text.split("\n")


def _decode(content: bytes, context: Context) -> str:
    if encoding := context.encoding or _wide_encoding(content[:4000]):
        try:
            return content.decode(encoding)
        except LookupError:
            raise ReadError(f"{encoding!r} is not a text encoding; try 'cp1252'.") from None
        except UnicodeError as error:
            raise ReadError(f"The file is not valid {encoding}; set {_ENCODING}.") from error
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", content[:4000])) > 20:
        raise ReadError("The file is binary, not a text table; export it as CSV or xlsx.")
    try:
        return content.decode()
    except UnicodeDecodeError:
        return _decode_legacy(content, context)


def _wide_encoding(head: bytes) -> str | None:
    # UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
    for encoding in ("utf-32", "utf-16"):
        if head.startswith(("\ufeff".encode(f"{encoding}-le"), "\ufeff".encode(f"{encoding}-be"))):
            return encoding
    # Without a mark, UTF-16 shows as a zero byte beside each digit.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_legacy(content: bytes, context: Context) -> str:
    """Digits are the same in every code page, so a wrong guess here spoils only names."""
    words = re.findall(rb"[\x41-\xff]*[\x80-\xff][\x41-\xff]*", content[:200_000])[:500]
    if 2 * sum(word.decode(errors="ignore").encode() == word for word in words) >= len(words):
        context.note(f"Bytes that are not UTF-8 were read as cp1252; to change, set {_ENCODING}.")
        strays = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(256)}
        return content.decode(errors="surrogateescape").translate(strays)
    sample, encoding = b" ".join(words), "cp1252"
    # Western words have an accent here and there; other scripts have runs of high bytes.
    if re.search(rb"[\x80-\xff]{4}|([\x81-\x9f].){2}", sample):
        from charset_normalizer import from_bytes

        best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
        encoding = best.encoding if best else encoding
    context.note(f"The file is not UTF-8 and was read as {encoding}; to change, set {_ENCODING}.")
    return content.decode(encoding, "replace")
