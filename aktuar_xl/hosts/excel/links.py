"""Calls to our functions as Excel stores them: `[1]!NAME(`, with a link part that names the add-in.

The XML is edited as text, so that everything else in a workbook stays byte for byte as it was.
"""

import io
import itertools
import posixpath
import re
import zipfile
from collections.abc import Collection, Mapping

from aktuar_xl.files.xlsx.package import relations_part

ADDIN_NAME = "aktuar_xl.xlam"  # workbooks store it, so it can never change
CALC_PREFIX = "ORG.AKTUAR.XL.FUNCTIONS."
CALC_ALIASES = {"AKTUAR_WHY_CELL": "AKTUAR_WHY"}  # the form that Calc needs to see an error value

_WORKBOOK, _RELATIONS, _TYPES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "[Content_Types].xml"
_HEAD = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_IN_XLSTART = "http://schemas.microsoft.com/office/2006/relationships/xlExternalLinkPath/xlStartup"
_LINK_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.externalLink+xml"

_PART_WITH_FORMULAS = re.compile(r"xl/(workbook|worksheets/[^/]+|tables/[^/]+)\.xml")
_FORMULA = re.compile(
    r"(<(?:\w+:)?(?:f|formula[12]?|definedName|calculatedColumnFormula|totalsRowFormula)(?:\s[^>]*)?(?<!/)>)([^<]+)"
)
_QUOTE, _APOSTROPHE = '(?:"|&quot;|&[#]34;|&[#]x22;)', "(?:'|&apos;|&[#]39;|&[#]x27;)"
_TOKEN = re.compile(
    rf"""{_QUOTE}.*?{_QUOTE}
    | (?P<book> \[\d+\]! | (?:{_APOSTROPHE}(?:(?!{_APOSTROPHE}).)*{_APOSTROPHE})+! | [\w.]+! )?
      (?:_xludf\.|_xll\.|{re.escape(CALC_PREFIX)})? (?P<name>[\w.]+) (?P<call>\()?
    | {_APOSTROPHE}.*?{_APOSTROPHE}
    | \[(?:{_APOSTROPHE}.|[^\[\]])*+\]""",
    re.VERBOSE | re.DOTALL | re.IGNORECASE,
)


def link_to_addin(book: bytes, names: Collection[str]) -> bytes:
    """An .xlsx or .xlsm in which each call to one of `names` goes to the add-in in the user's own XLSTART.

    A call may be plain, or as Excel or LibreOffice stored it. Calls into other workbooks are left alone, and a
    workbook with no call of ours comes back unchanged.
    """
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        members = {member.filename: member for member in archive.infolist()}
        contents = {name: archive.read(name) for name in members}
    parts = {
        name: content.decode()
        for name, content in contents.items()
        if name == _TYPES or name.endswith(".rels") or _PART_WITH_FORMULAS.fullmatch(name)
    }
    links = _link_parts(parts)
    ours = [n for n, link in enumerate(links, 1) if ADDIN_NAME in parts.get(relations_part(link), "").lower()]
    number = ours[0] if ours else len(links) + 1
    called = _prefix_calls(parts, {name: name for name in names} | CALC_ALIASES, number, ours)
    if not called:
        return book
    link = links[number - 1] if ours else _add_link(parts, contents)
    parts[link] = _link_xml(called)
    parts[relations_part(link)] = (
        f'{_HEAD}<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
        f'<Relationship Id="rId1" Type="{_IN_XLSTART}" Target="{ADDIN_NAME}" TargetMode="External"/></Relationships>'
    )
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in (contents | {name: text.encode() for name, text in parts.items()}).items():
            archive.writestr(members.get(name) or zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return output.getvalue()


def _prefix_calls(parts: dict[str, str], names: Mapping[str, str], number: int, ours: list[int]) -> set[str]:
    """Put `[number]!` before each of our calls, and say which functions were met. `ours` numbers our old links."""
    called = set()
    our_books = {"", *(f"[{n}]!" for n in ours)}

    def token(found: re.Match[str]) -> str:
        name, book = (found["name"] or "").upper(), (found["book"] or "").lower()
        if found["call"] and name in names and (book in our_books or ADDIN_NAME in book):
            called.add(names[name])
            return f"[{number}]!{names[name]}("
        return found[0]

    for name in filter(_PART_WITH_FORMULAS.fullmatch, parts):
        parts[name] = _FORMULA.sub(lambda formula: formula[1] + _TOKEN.sub(token, formula[2]), parts[name])
    return called


def _link_parts(parts: dict[str, str]) -> list[str]:
    """The workbook's external-link parts, in the order in which formulas number them."""
    targets = {
        _attribute(relation, "Id"): posixpath.join("xl", _attribute(relation, "Target")).lstrip("/")
        for relation in re.findall(r"<(?:\w+:)?Relationship\s[^>]*>", parts[_RELATIONS])
    }
    references = re.findall(r"<(?:\w+:)?externalReference\s[^>]*>", parts[_WORKBOOK])
    return [targets.get(_attribute(reference, r"\w+:id"), "") for reference in references]


def _attribute(tag: str, name: str) -> str:
    found = re.search(rf"""\s{name}\s*=\s*(["'])(.*?)\1""", tag)
    return found[2] if found else ""


def _add_link(parts: dict[str, str], taken: Collection[str]) -> str:
    """Declare one more link part, after those that the workbook has, and give its name."""
    targets = (f"externalLinks/externalLink{n}.xml" for n in itertools.count(1))
    target = next(target for target in targets if f"xl/{target}" not in taken)
    key = next(f"rId{n}" for n in itertools.count(1) if not re.search(rf"""["']rId{n}["']""", parts[_RELATIONS]))
    parts[_TYPES] = _append(parts[_TYPES], "Types", f'Override PartName="/xl/{target}" ContentType="{_LINK_TYPE}"')
    parts[_RELATIONS] = _append(
        parts[_RELATIONS], "Relationships", f'Relationship Id="{key}" Type="{_OFFICE}/externalLink" Target="{target}"'
    )
    workbook = re.sub(r"<(?:\w+:)?externalReferences\s*/>", "", parts[_WORKBOOK])
    if not re.search(r"</(?:\w+:)?externalReferences>", workbook):
        before = r"</(\w+:|)sheets>(?:\s*<\1functionGroups[^>]*(?:/>|>.*?</\1functionGroups>))?"
        workbook = re.sub(before, r"\g<0><\1externalReferences></\1externalReferences>", workbook, flags=re.DOTALL)
    parts[_WORKBOOK] = _append(workbook, "externalReferences", f'externalReference xmlns:r="{_OFFICE}" r:id="{key}"')
    return f"xl/{target}"


def _append(xml: str, parent: str, child: str) -> str:
    """Add an empty element as the last child, with the namespace prefix that the parent has."""
    return re.sub(rf"</(\w+:|){parent}>", lambda end: f"<{end[1]}{child}/>{end[0]}", xml)


def _link_xml(names: Collection[str]) -> str:
    listed = "".join(f'<definedName name="{name}"/>' for name in sorted(names))
    return (
        f'{_HEAD}<externalLink xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
        f'<externalBook xmlns:r="{_OFFICE}" r:id="rId1"><sheetNames><sheetName val="Sheet1"/></sheetNames>'
        f'<definedNames>{listed}</definedNames><sheetDataSet><sheetData sheetId="0"/></sheetDataSet>'
        "</externalBook></externalLink>"
    )
