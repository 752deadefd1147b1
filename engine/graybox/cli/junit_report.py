"""JUnit XML, which CI servers show as test results."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TextIO
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from graybox.findings import Finding, printable
from graybox.validation import TransactionResult, lacking_input

_MOST_LINES = 100


class Case(NamedTuple):
    """It fails if it has `errors`."""

    name: str
    errors: Sequence[str] = ()
    warnings: Sequence[str] = ()


def junit_xml(suites: Iterable[tuple[str, Sequence[Case]]]) -> str:
    """In ASCII, so that it is right in whatever encoding the shell writes it."""
    root, tests, failures = Element("testsuites", name="graybox"), 0, 0
    for name, cases in suites:
        failed = sum(bool(case.errors) for case in cases)
        tests, failures = tests + len(cases), failures + failed
        suite = SubElement(root, "testsuite", name=printable(name), tests=str(len(cases)), failures=str(failed))
        for case in cases:
            element = SubElement(suite, "testcase", classname=printable(name), name=printable(case.name))
            if case.errors:
                SubElement(element, "failure", message=printable(case.errors[0])).text = _lines(case.errors)
            if case.warnings:
                SubElement(element, "system-out").text = _lines(case.warnings)
    root.attrib |= {"tests": str(tests), "failures": str(failures)}
    indent(root)
    content: bytes = tostring(root, "us-ascii", xml_declaration=True)
    return content.decode() + "\n"


def _lines(messages: Sequence[str]) -> str:
    more = [f"and {len(messages) - _MOST_LINES:,} more"] * (len(messages) > _MOST_LINES)
    return "\n".join(map(printable, [*messages[:_MOST_LINES], *more]))


class JunitReport:
    """A suite for each file, and in it a case for each transaction and for each finding about the envelopes."""

    def __init__(self, out: TextIO, *, is_strict: bool) -> None:
        self._out, self._is_strict = out, is_strict
        self._suites: dict[str, list[Case]] = {}

    def add(self, file: str, outcome: TransactionResult | Finding) -> None:
        findings: Sequence[Finding]
        if isinstance(outcome, Finding):
            name, findings, lacking = f"the file or its envelope{_on_line(outcome.line)}", [outcome], []
        else:
            keys = ", ".join(f"{label} {value}" for label, value in outcome.keys.items())
            name = f"transaction {outcome.control_number}{_on_line(outcome.line)}{f' ({keys})' * bool(keys)}"
            findings, lacking = outcome.findings, lacking_input(outcome) if self._is_strict else []
        errors = [finding.message for finding in findings if finding.severity == "error"]
        errors += [f"The rule {entry.rule} went unchecked: it needs {entry.needs}." for entry in lacking]
        warnings = [finding.message for finding in findings if finding.severity != "error"]
        self._suites.setdefault(file, []).append(Case(name, errors, warnings))

    def finish(self, is_valid: bool) -> None:
        self._out.write(junit_xml(self._suites.items()))


def _on_line(line: int | None) -> str:
    return f", line {line}" if line else ""
