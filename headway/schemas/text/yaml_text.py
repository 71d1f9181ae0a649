"""YAML text is read as plain values, without the surprises of YAML 1.1.

`NO`, `on`, `8:00`, `007` and `2026-03-04` stay text. A setting that wants a truth value, a number
or a date reads it from that text.
"""

import re
from pathlib import Path
from typing import Any

import yaml

from headway.schemas import limits
from headway.schemas.errors import StudyError
from headway.schemas.text.credentials import redact
from headway.schemas.text.encodings import likely_code_pages, marked_encoding

_DIGITS = "(0|[1-9][0-9]*(_[0-9]{3})*)"
_PLAIN_TYPES = {
    "null": "~|null|",
    "bool": "true|True|TRUE|false|False|FALSE",
    "int": f"[-+]?{_DIGITS}",
    "float": rf"[-+]?(({_DIGITS}\.[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?"
    r"|[0-9]+(e[-+]?|E[-+])[0-9]{1,3}|\.(inf|Inf|INF))",
    "merge": "<<",
}


class _Loader(yaml.SafeLoader):
    yaml_implicit_resolvers = {
        None: [
            (f"tag:yaml.org,2002:{name}", re.compile(rf"(?:{pattern})\Z"))
            for name, pattern in _PLAIN_TYPES.items()
        ]
    }

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._depth = 0
        self._values = 0
        self._sizes: dict[int, int] = {}

    def compose_node(self, parent: Any, index: Any) -> Any:
        """Count values as if aliases were written out: a few lines of them can name billions."""
        mark, before = self.get_mark(), self._values
        is_alias = self.check_event(yaml.AliasEvent)
        self._depth += 1
        if self._depth > limits.MAX_YAML_DEPTH:
            raise _problem(f"values are nested more than {limits.MAX_YAML_DEPTH} deep", mark)
        node = super().compose_node(parent, index)
        self._depth -= 1
        if is_alias and id(node) not in self._sizes:
            raise _problem("an alias stands inside the value that it names", mark)
        self._values += self._sizes[id(node)] if is_alias else 1
        self._sizes.setdefault(id(node), self._values - before)
        if self._values > limits.MAX_YAML_VALUES:
            most = limits.MAX_YAML_VALUES
            raise _problem(f"with its aliases written out it has over {most:,} values", mark)
        if isinstance(node, yaml.MappingNode) and not is_alias:
            _refuse_repeated_keys(node)
        return node


def load_yaml(text: str, where: str) -> Any:
    # Text pasted from a web page is indented with no-break spaces, which would join the key.
    text = re.sub("(?m)^[ \xa0]+|(?<=[:,-])\xa0", lambda spaces: " " * len(spaces[0]), text)
    text = re.sub(r"(?m)[\t\x1a]+(?=\r?$)", "", text)
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        # The library's own message quotes the line, which may hold a password.
        mark = error.problem_mark or error.context_mark
        place = f", line {mark.line + 1}, column {mark.column + 1}" if mark else ""
        cause = ", ".join(filter(None, (error.context, error.problem)))
        if error.context_mark and mark and error.context_mark.line != mark.line:
            cause += f" (it starts on line {error.context_mark.line + 1})"
        advice = " Indent with spaces, not tabs." if r"'\t'" in cause else ""
        if mark and re.search(r"[{\[].*\$\{", "".join(text.split("\n")[mark.line :][:1])):
            advice += ' Inside {} or [], put quotes around a placeholder, as in "${as_of}".'
        raise StudyError(f"{where}{place}: not valid YAML: {redact(cause)}.{advice}") from None
    except (yaml.YAMLError, ValueError) as error:
        cause = redact(str(error).partition("\n")[0])
        raise StudyError(f"{where}: not valid YAML: {cause:.200}.") from None


def load_yaml_file(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            content = file.read(limits.MAX_YAML_BYTES + 1)
        if len(content) > limits.MAX_YAML_BYTES:
            raise StudyError(f"{path}: a study file has at most {limits.MAX_YAML_BYTES:,} bytes.")
        return load_yaml(_decode(content), str(path))
    except OSError as error:
        raise StudyError(f"{path}: cannot be read: {error.strerror}.") from None
    except UnicodeError:
        raise StudyError(f"{path}: its encoding cannot be told. Save it as UTF-8.") from None


def _decode(content: bytes) -> str:
    try:
        return content.decode(marked_encoding(content) or "utf-8")
    except UnicodeError:
        pages = likely_code_pages(line for line in content.splitlines() if not line.isascii())
        if len(pages) != 1:
            raise
        return content.decode(pages[0])


def _refuse_repeated_keys(mapping: yaml.MappingNode) -> None:
    seen = set()
    for key, _ in mapping.value:
        if isinstance(key, yaml.ScalarNode) and key.value != "<<":
            if key.value in seen:
                raise _problem(f"the key '{key.value}' is given twice", key.start_mark)
            seen.add(key.value)


def _problem(cause: str, mark: Any) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=cause, problem_mark=mark)
