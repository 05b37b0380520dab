"""The zip archive around a workbook's parts."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple, TypeAlias
from urllib.parse import unquote

from lxml import etree

from aktuar_xl.core.errors import AktuarError, BadInput

MAX_UNPACKED = 2**30

Element: TypeAlias = etree._Element

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_SAVE_AGAIN = "Open it in a spreadsheet program, and save it as .xlsx."
_DECLARATION = re.compile(rb"""(?:\xef\xbb\xbf)?<(?:\?xml[^>]*?encoding=["']([\w-]+)|[?\w])""")


class Relation(NamedTuple):
    kind: str  # the last word of its type, which strict and transitional files share
    target: str


def looks_like_workbook(content: bytes) -> bool:
    """Whether a file starts as workbooks do, old and encrypted ones included."""
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06", _COMPOUND_FILE))


@contextmanager
def refusing_damage() -> Iterator[None]:
    """Turn whatever a broken archive or part raises inside the block into one clear failure."""
    try:
        yield
    except AktuarError:
        raise
    except (zipfile.BadZipFile, zlib.error, etree.LxmlError, EOFError, LookupError, ValueError, NotImplementedError):
        raise BadInput("the file is damaged or cut short. Copy or save it again.") from None


class Package:
    """The parts of a workbook. Their names are matched in any case, as Excel does."""

    def __init__(self, content: bytes) -> None:
        if content.startswith(_COMPOUND_FILE):
            if "EncryptedPackage".encode("utf-16-le") in content:
                raise BadInput("the workbook is encrypted. Save a copy without its password.")
            raise BadInput(f"this is an old .xls workbook. {_SAVE_AGAIN}")
        if not looks_like_workbook(content):
            raise BadInput(
                f"this is not an .xlsx or .xlsm workbook. {_SAVE_AGAIN}" if content else "the file is empty."
            )
        with refusing_damage():
            self._archive = zipfile.ZipFile(io.BytesIO(content))
        self._members = {member.filename.replace("\\", "/").lower(): member for member in self._archive.infolist()}
        if any(member.flag_bits & 1 for member in self._members.values()):
            raise BadInput("the archive is encrypted. Save a copy without its password.")
        if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in self._members.values()):
            raise BadInput(f"the file is packed by a method that workbooks do not use. {_SAVE_AGAIN}")
        if (size := sum(member.file_size for member in self._members.values())) > MAX_UNPACKED:
            raise BadInput(
                f"the workbook unpacks to {size:,} bytes, and the limit is 1 GiB. Split it, or delete unused sheets."
            )
        books = [relation.target for relation in self.relations("").values() if relation.kind == "officeDocument"]
        if not books or books[0].endswith(".bin") or self.parse(books[0]).find("{*}sheets") is None:
            raise BadInput(f"this is not an .xlsx or .xlsm workbook. {_SAVE_AGAIN}")
        self.main = books[0]

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._members

    def __iter__(self) -> Iterator[str]:
        return iter(self._members)

    def read(self, part: str) -> bytes:
        member = self._members[part.lower()] if part in self else None
        with refusing_damage(), self._archive.open(member or part) as file:
            # Asking for the declared size stops a member that lies about it before it fills the memory.
            return file.read(member.file_size + 1 if member else 0)

    def read_xml(self, part: str) -> bytes:
        """A part as UTF-8 with no comments or CDATA, so that every `<` in it starts a tag."""
        content = self.read(part)
        declared = _DECLARATION.match(content)
        if declared and (declared[1] or b"utf-8").lower() == b"utf-8" and b"<!" not in content:
            return content
        with refusing_damage():
            root = etree.fromstring(content, etree.XMLParser(resolve_entities=False, remove_comments=True))
        if getattr(root.getroottree().docinfo, "doctype", ""):
            raise BadInput(f"the part {part} has a document type, which workbooks may not have. {_SAVE_AGAIN}")
        return serialise(root)

    def parse(self, part: str) -> Element:
        with refusing_damage():
            return etree.fromstring(self.read_xml(part))

    def stream(self, part: str, *tags: str) -> Iterator[Element]:
        """The elements with these names, each whole. They are dropped as the next comes, which bounds the memory."""
        source = io.BytesIO(self.read_xml(part))
        for _, element in etree.iterparse(source, tag=[f"{{*}}{tag}" for tag in tags]):
            yield element
            element.clear()
            while element.getprevious() is not None:
                del element.getparent()[0]

    def relations(self, part: str) -> dict[str, Relation]:
        """What a part refers to, by key."""
        if relations_part(part) not in self:
            return {}
        folder = posixpath.dirname(part)
        return {
            element.get("Id", ""): Relation(
                element.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, unquote(element.get("Target", "")))).lstrip("/"),
            )
            for element in self.parse(relations_part(part)).iterfind("{*}Relationship")
        }

    def with_parts(self, changed: Mapping[str, bytes | None]) -> bytes:
        """The archive with some parts replaced, or left out where the content is None."""
        changed = {part.lower(): content for part, content in changed.items()}
        output = io.BytesIO()
        with zipfile.ZipFile(output, "w") as archive:
            for part, member in self._members.items():
                content = changed[part] if part in changed else self.read(part)
                if content is not None:
                    archive.writestr(zipfile.ZipInfo(member.filename), content, zipfile.ZIP_DEFLATED)
        return output.getvalue()


def relations_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def relation_key(element: Element) -> str:
    """The `r:id` attribute, in either namespace."""
    return next((str(value) for name, value in element.items() if str(name).endswith("}id")), "")


def is_on(flag: str | None) -> bool:
    return flag in ("1", "true")


def serialise(root: Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)
