"""Writes a problem as YAML that any reader takes the same way, and the JSON Schema for such files."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any

import attrs
import yaml

from rosterdsl.language.text import printer
from rosterdsl.language.yaml import layout
from rosterdsl.model.problem import UNDATED_WEEK, Problem


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    """It also quotes what PyYAML takes for text, and other readers of YAML 1.1 or 1.2 do not."""


_Dumper.add_implicit_resolver("tag:yaml.org,2002:bool", re.compile(r"[yYnN]$"), "yYnN")
_Dumper.add_implicit_resolver(
    "tag:yaml.org,2002:float",
    re.compile(r"[-+]?(?:0o[0-7_]+|(?:\d[\d_]*\.?[\d_]*|\.[\d_]+)(?:[eE][-+]?\d+)?)$"),
    "-+.0123456789",
)


def print_yaml(problem: Problem) -> str:
    fields = attrs.fields_dict(Problem)
    sections = {
        key: getattr(problem, field)
        for key, field in layout.FIELD_OF_SECTION.items()
        if getattr(problem, field) != fields[field].default
    }
    if problem.rotation and problem.period == UNDATED_WEEK:
        del sections["period"]
    return print_sections(sections, problem.notes)


def print_sections(sections: Mapping[str, Any], notes: Iterable[str]) -> str:
    """A file with these keys of `layout.FILE`, after the format version."""
    written = layout.FILE.write({"format": layout.FORMAT_VERSION, **sections})
    paragraphs = [printer.join([printer.comments(notes)]), *(_dump(k, value) for k, value in written.items())]
    return "\n".join(filter(None, paragraphs))


def _dump(key: str, value: Any) -> str:
    # Innermost lists and mappings go on one line, but never the file's own mapping.
    flow = None if isinstance(value, list | dict) else False
    text: str = yaml.dump(
        {key: value}, Dumper=_Dumper, default_flow_style=flow, sort_keys=False, allow_unicode=True, width=100
    )
    return text


def json_schema() -> str:
    definitions: dict[str, Any] = {}
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"rosterdsl problem or bundle, format {layout.FORMAT_VERSION}",
        **layout.FILE.schema(definitions),
        "$defs": definitions,
    }
    return json.dumps(schema, indent=1) + "\n"


if __name__ == "__main__":
    print(json_schema(), end="")
