"""What would break a program written against an older OpenAPI document."""

_CEILINGS = ("maximum", "maxLength", "maxItems")
_FLOORS = ("minimum", "minLength", "minItems")


def breaking_changes(old, new):
    old, new = _inlined(old, old), _inlined(new, new)
    for path, operations in old["paths"].items():
        for method, operation in operations.items():
            place = f"{method.upper()} {path}"
            if successor := new["paths"].get(path, {}).get(method):
                yield from _operation(operation, successor, place)
            else:
                yield f"{place}: removed"


def _inlined(node, document):
    if isinstance(node, list):
        return [_inlined(item, document) for item in node]
    if not isinstance(node, dict):
        return node
    node = {key: _inlined(value, document) for key, value in node.items()}
    if reference := node.pop("$ref", None):
        node |= _inlined(document["components"]["schemas"][reference.rpartition("/")[2]], document)
    for part in node.pop("allOf", []):
        node = part | node
    return node


def _operation(old, new, place):
    if old["operationId"] != new["operationId"]:
        yield f"{place}: renamed"
    if any(way not in new.get("security", []) for way in old.get("security", [])):
        yield f"{place}: a way to authenticate was removed"
    yield from _schema(_parameters(old), _parameters(new), f"{place} parameters", is_sent=True)
    old_body, new_body = old.get("requestBody", {}), new.get("requestBody", {})
    if new_body.get("required") and not old_body.get("required"):
        yield f"{place} body: now required"
    yield from _content(old_body, new_body, f"{place} body", is_sent=True)
    for status, answer in old["responses"].items():
        if status in new["responses"]:
            yield from _content(answer, new["responses"][status], f"{place} {status}", is_sent=False)
        elif status.startswith("2"):
            yield f"{place} {status}: removed"


def _parameters(operation):
    named = {f"{each['in']}:{each['name']}": each for each in operation.get("parameters", [])}
    return {
        "properties": {name: each["schema"] for name, each in named.items()},
        "required": [name for name, each in named.items() if each.get("required")],
    }


def _content(old, new, place, *, is_sent):
    for media_type, content in old.get("content", {}).items():
        if successor := new.get("content", {}).get(media_type):
            yield from _schema(content["schema"], successor["schema"], place, is_sent=is_sent)
        else:
            yield f"{place}: {media_type} removed"


def _schema(old, new, place, *, is_sent):
    """What is sent may only become freer; what is answered, only surer."""
    for key in ("type", "format", "default", "oneOf", "anyOf"):
        if old.get(key) != new.get(key):
            yield f"{place}: {key} changed"
    tight, loose = (old, new) if is_sent else (new, old)
    if tight.get("nullable") and not loose.get("nullable"):
        yield f"{place}: nullable changed"
    for name in sorted(set(loose.get("required", [])) - set(tight.get("required", []))):
        yield f"{place}.{name}: {'now required' if is_sent else 'no longer always there'}"
    if "enum" in new and (not set(old["enum"]) <= set(new["enum"]) if "enum" in old else is_sent):
        yield f"{place}: values removed"
    if is_sent:
        yield from (f"{place}: {limit} tightened" for limit in _tightened(old, new))
    for name, part in old.get("properties", {}).items():
        if name in new.get("properties", {}):
            yield from _schema(part, new["properties"][name], f"{place}.{name}", is_sent=is_sent)
        else:
            yield f"{place}.{name}: removed"
    for key in ("items", "additionalProperties"):
        if isinstance(old.get(key), dict):
            yield from _schema(old[key], new.get(key) or {}, f"{place}[]", is_sent=is_sent)


def _tightened(old, new):
    yield from (key for key in _CEILINGS if key in new and new[key] < old.get(key, float("inf")))
    yield from (key for key in _FLOORS if key in new and new[key] > old.get(key, float("-inf")))
    if new.get("pattern") not in (None, old.get("pattern")):
        yield "pattern"
