"""Files of a kind that a reader cannot read are named, so that no encoding gets the blame."""

import re

from headway.data.reading.formats.members import ZIP_MARKS, Member
from headway.schemas.errors import InputError
from headway.schemas.text.encodings import marked_encoding

OLD_EXCEL = b"\xd0\xcf\x11\xe0"

_EXPORT = "Export the table from it as CSV or Parquet."
_QUERY = "Name a table in it, as in {source: sql, url: 'sqlite:///FILE', table: NAME}."
_UNPACK = "Unpack it first."
_MAP = "Convert it to tables, such as road_nodes and road_links."
_ORIGINAL = "Ask for the data that it was made from."
_AGAIN = "Download the data again."

# Each kind is known by how its files begin, and has advice of its own.
_BINARY = (
    (rb"SQLite format 3\0", "an SQLite database or a GeoPackage", _QUERY),
    (rb".{8}DUCK.\0", "a DuckDB database", _EXPORT),
    (rb".{4}Standard (Jet|ACE) DB", "an Access database", _EXPORT),
    (rb"PGDMP[\0-\x08]", "a dump of a PostgreSQL database", _EXPORT),
    (rb"\0.{5}OSMHeader", "an OpenStreetMap extract", _MAP),
    (rb"\0\0\x27\x0a", "a shapefile", _MAP),
    (rb"%PDF-", "a PDF document", _ORIGINAL),
    (rb"\{\\rtf", "an RTF document", _ORIGINAL),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", "a picture", _ORIGINAL),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard archive", _UNPACK),
    (rb".{257}ustar[\0 ][0 ][0\0]", "a tar archive", _UNPACK),
    (rb"ARROW1\0|FEA1\0", "an Arrow or Feather file", _EXPORT),
    (rb"Obj\x01", "an Avro file", _EXPORT),
    (rb"\x89HDF", "an HDF5 file", _EXPORT),
    (rb"\x80[\x02-\x05][\x95c\]}(]", "a Python pickle", _EXPORT),
    (rb"RD[AX][23]\n|X\n\0\0\0", "a file of R's", _EXPORT),
    (rb"<stata_dta>|\$FL[23]@|\0{12}\xc2\xea\x81\x60", "a file of Stata, SPSS or SAS", _EXPORT),
    (rb"PAR1", "a Parquet file", ""),
    (b"|".join(map(re.escape, (*ZIP_MARKS, OLD_EXCEL))), "a workbook", ""),
)
_PROLOGUE = r"\s*(<\?xml[^>]*>\s*)?(<!--((?!-->).)*-->\s*)*"
_WEB_PAGE = _PROLOGUE + r"<(!doctype html|html|head|body)\b"
_TEXTUAL = (
    (_WEB_PAGE, "a web page", _AGAIN),
    (_PROLOGUE + r"<osm\b", "an OpenStreetMap extract", _MAP),
    (r"\s*<\?xml", "an XML document", _EXPORT),
    (r'\s*\{\s*"type"\s*:\s*"FeatureCollection"', "a GeoJSON file", _MAP),
    (r"version https://git-lfs", "a Git LFS pointer", "Fetch the file with `git lfs pull`."),
)


def refuse_other_kinds(member: Member, expected: str, encoding: str | None) -> None:
    """Raise an `InputError` unless the member may be plain text. `expected` is as in "a table"."""
    start = member.start()
    text = as_text(start, encoding)
    kinds = [(kind, advice) for mark, kind, advice in _BINARY if re.match(mark, start, re.DOTALL)]
    kinds += [(kind, advice) for mark, kind, advice in _TEXTUAL if _opens_with(mark, text)]
    if "\0" in text:
        kinds.append(("a binary file of an unknown kind", "If it is text, remove its NUL bytes."))
    for kind, advice in kinds:
        raise InputError(f"{member.origin}: it is {kind}, not {expected}. {advice}".rstrip())


def is_web_page(start: bytes) -> bool:
    return _opens_with(_WEB_PAGE, as_text(start))


def as_text(start: bytes, encoding: str | None = None) -> str:
    return start.decode(marked_encoding(start) or encoding or "utf-8", errors="ignore")


def _opens_with(pattern: str, text: str) -> bool:
    return bool(re.match(pattern, text, re.IGNORECASE | re.DOTALL))
