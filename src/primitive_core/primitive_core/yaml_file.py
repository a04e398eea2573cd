"""YAML that a user wrote: plain data only, within limits, with errors that name the line."""

from collections.abc import Collection
from typing import Any

import yaml

from primitive_core.errors import InputError, unknown_name
from primitive_core.files import PathLike, read_bytes

MAX_BYTES = 2**18
MAX_DEPTH = 32
MAX_VALUES = 100_000  # with every alias expanded


def read_yaml(path: PathLike, keys: Collection[str] | None = None) -> dict[str, Any]:
    """The mapping at the top of `path`. With `keys`, any other top-level key is an error."""
    data = read_bytes(path, MAX_BYTES)
    try:
        _check_depth(path, data)
        _check_nodes(path, yaml.compose(data, yaml.SafeLoader))
        content = yaml.safe_load(data)
    except InputError:
        raise
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: not valid YAML: {_cause(error, data)}") from None
    except yaml.reader.ReaderError as error:
        if error.encoding == "unicode":
            raise InputError(f"{path}: it holds a control character, so it is not text") from None
        raise InputError(f"{path}: not UTF-8 or UTF-16 text; save it as UTF-8") from None
    except (ValueError, LookupError, AttributeError, TypeError) as error:  # from a tagged scalar
        raise InputError(f"{path}: not valid YAML: {error}") from None
    if not isinstance(content, dict):
        raise InputError(f"{path}: expected 'key: value' lines at the top level")
    for key in content:
        if keys is not None and key not in keys:
            raise InputError(f"{path}: {unknown_name('key', str(key), keys)}")
    return content


def _cause(error: yaml.MarkedYAMLError, data: bytes) -> str:
    """The parser's words, or plainer ones for the slips that cannot be seen in an editor."""
    if "'\\t'" in str(error.problem):
        return "it has a tab; indent with spaces"
    if "alias" in f"{error.context} {error.problem}":
        return "put a name that starts with * in quotes"
    if (at := data.find("\xa0".encode())) >= 0:
        line = data.count(b"\n", 0, at) + 1
        return f"{error.problem}; line {line} has a no-break space, which is no space to YAML"
    return str(error.problem)


def _check_depth(path: PathLike, data: bytes) -> None:
    depth = 0
    for event in yaml.parse(data, yaml.SafeLoader):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH:
            line = event.start_mark.line + 1 if event.start_mark else 1
            raise InputError(f"{path}, line {line}: nested more than {MAX_DEPTH} levels deep")


def _check_nodes(path: PathLike, root: yaml.Node | None) -> None:
    """Refuse repeated keys, of which YAML would keep the last, and runaway aliases."""
    waiting = [(root, 0)]
    count = 0
    while waiting:
        node, depth = waiting.pop()
        count += 1
        if count + len(waiting) > MAX_VALUES or depth > MAX_DEPTH:
            raise InputError(f"{path}: holds over {MAX_VALUES} values or {MAX_DEPTH} levels")
        if isinstance(node, yaml.SequenceNode):
            waiting += [(item, depth + 1) for item in node.value]
        elif isinstance(node, yaml.MappingNode):
            seen = set()
            for key, value in node.value:
                line = key.start_mark.line + 1
                if not isinstance(key, yaml.ScalarNode):
                    raise InputError(f"{path}, line {line}: a key must be plain text")
                if key.value in seen:
                    raise InputError(f"{path}, line {line}: the key {key.value!r} is given twice")
                seen.add(key.value)
                waiting.append((value, depth + 1))
