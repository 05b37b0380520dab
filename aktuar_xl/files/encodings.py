"""The text of a file that may not say how it is encoded."""

import codecs
import re
import unicodedata

from aktuar_xl.core.errors import BadInput

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The letters of one language seldom spell another's by accident, so they tell the two code pages apart.
_ALPHABETS = (
    ("windows-1250", "ąćęłńóśźżäöüßé"),  # Polish, with the letters that both code pages share
    ("windows-1252", "àâæçèéêëîïôùûüœäöß"),
    ("windows-1252", "áéíñóúüªºàèìòù"),
    ("windows-1252", "áâãàçéêíóôõú"),
    ("windows-1252", "åäæöøéü"),
    ("windows-1250", "áčďéěíňóřšťúůýžäĺľôŕ"),
    ("windows-1250", "áéíóöőúüű"),
    ("windows-1250", "čćđšž"),
    ("windows-1250", "ăâîşţ"),
)
_WORD = re.compile(rb"[A-Za-z\x80-\x9f\xa1-\xff]+")
_SYMBOLS = re.compile(r"[£¥¿¡]|[a-z]?m[²³]|[¹²³¼½¾]")


def decode(content: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text, and a caution where another code page is plausible. Only labels can depend on that, never numbers."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), encoding) or _wide_encoding(content)
    caution = None
    if encoding is None:
        encoding, caution = ("utf-8", None) if _is_utf8(content) else _code_page(content)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise BadInput(f"there is no encoding {encoding}. Give --encoding utf-8, utf-16 or windows-1250.") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise BadInput(f"line {line} is not {encoding} text. Give the file's own with --encoding.") from None
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        raise BadInput("this is not a text file or an .xlsx workbook. Save the data as one, or give --encoding.")
    return unicodedata.normalize("NFC", text), caution  # macOS may write ó as two signs


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 without a mark: digits and Latin letters have a zero in every other byte."""
    start = content[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    return None if abs(even - odd) * 4 <= len(start) else "utf-16-be" if even > odd else "utf-16-le"


def _is_utf8(content: bytes) -> bool:
    """Whether most signs beyond ASCII are sound UTF-8. A stray byte is then an error, and no sign of a code page."""
    text = content.decode(errors="replace")
    broken = text.count("\ufffd") - content.count("\ufffd".encode())
    return not broken or len(text) - len(text.encode("ascii", "ignore")) > 3 * broken


def _code_page(content: bytes) -> tuple[str, str | None]:
    words = sorted({word for word in _WORD.findall(content) if not word.isascii()})
    central, western = ([word.decode(page, "replace") for word in words] for page in ("cp1250", "cp1252"))
    differing = [(one, other) for one, other in zip(central, western, strict=True) if one != other]
    if not differing:
        return "windows-1252", None
    readings = {"windows-1250": [one for one, _ in differing], "windows-1252": [other for _, other in differing]}
    if all(_SYMBOLS.fullmatch(word) for word in readings["windows-1252"]):
        return "windows-1252", None
    fitting = [page for page, alphabet in _ALPHABETS if _spelt_in(readings[page], alphabet)]
    pages = fitting or sorted(readings, key=lambda page: -sum(map(str.isalpha, "".join(readings[page]))))
    if len(set(pages)) == 1:
        return pages[0], None
    other = next(page for page in readings if page != pages[0])
    return pages[0], (
        f'the file does not name its encoding, and was read as {pages[0]}. If "{readings[pages[0]][0]}" should be '
        f'"{readings[other][0]}", give --encoding {other}.'
    )


def _spelt_in(words: list[str], alphabet: str) -> bool:
    text = " ".join(word for word in words if not _SYMBOLS.fullmatch(word)).lower()
    foreign = {letter for letter in text if not letter.isascii()} - set(alphabet + "€–—„“”‘’«»°")
    return not foreign and not re.search("œ(?![iu])", text)  # French has no other, and the same byte is Polish ś
