"""summary.csv and junit.xml. Neither holds a time, so the same cases give the same bytes."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from structcheck.case.table import printable
from structcheck.report.rows import Overview, Row

_NUMBER = re.compile(r"[+-]?\d*\.?\d+(?:e[+-]?\d+)?", re.I)


def records(overview: Overview) -> Iterator[dict[str, Any]]:
    """The rows of summary.csv."""
    for row in overview.rows:
        held = sum(check["status"] == "pass" for check in row.expectations)
        own = (
            {"validation": row.standing, "expected": len(row.expectations), "met": held}
            if overview.validation
            else {"lightest": row.lightest}
        )
        record = {
            "name": row.name,
            "verdict": row.verdict,
            "mass_kg": row.mass_kg,
            "utilization": row.utilization,
            **own,
            "governing": row.governing,
            "message": row.message,
            "folder": "" if row.verdict == "error" else row.folder,
        }
        cells = zip(overview.columns, row.cells, strict=True)
        yield record | {title: cell for title, cell in cells if title not in record}


def summary_csv(overview: Overview) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream)
    for index, record in enumerate(records(overview)):
        if index == 0:
            writer.writerow(map(_cell, record))
        writer.writerow(map(_cell, record.values()))
    return stream.getvalue()


def _cell(value: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(value, bool):
        return "yes" if value else ""
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.startswith(tuple("=+-@")) and not _NUMBER.fullmatch(text) else text


def junit_xml(overview: Overview) -> bytes:
    """Inconclusive is a failure and not a skip, which a CI would let through."""
    errors = overview.counts["error"]
    failures = len(overview.rows) - errors - overview.counts["pass"] - overview.counts["valid"]
    totals = {"tests": str(len(overview.rows)), "failures": str(failures), "errors": str(errors)}
    root = ElementTree.Element("testsuites", totals)
    suite = ElementTree.SubElement(root, "testsuite", totals, name=printable(overview.title))
    group = "structcheck.validate" if overview.validation else "structcheck.batch"
    for row in overview.rows:
        case = ElementTree.SubElement(suite, "testcase", classname=group, name=printable(row.name))
        if row.standing not in ("pass", "valid"):
            tag = "error" if row.standing == "error" else "failure"
            ElementTree.SubElement(
                case, tag, type=row.standing, message=row.message
            ).text = row.message
        if row.verdict != "error":
            ElementTree.SubElement(case, "system-out").text = _figures(row)
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True) + b"\n"


def _figures(row: Row) -> str:
    return f"design verdict {row.verdict}, {row.mass_kg} kg, utilization {row.utilization}"
