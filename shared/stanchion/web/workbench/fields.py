"""The controls that hold one piece of text: a value, a list of values, or named values."""

import json
from typing import Any

from stanchion import documents
from stanchion.errors import InvalidInput
from stanchion.reports.naming import Naming, option_words
from stanchion.schema.base import JsonSchema
from stanchion.web.workbench import typed
from stanchion.web.workbench.draft import Draft
from stanchion.web.workbench.nodes import FormState, Node

ABSENT: Any = object()


class Control:
    """Converts between one field of a request and its text in the form. `at` is the field's pointer."""

    def __init__(self, schema: JsonSchema, naming: Naming, is_required: bool) -> None:
        self.schema = schema
        self.naming = naming
        self.is_required = is_required

    def fill(self, value: Any, at: str, draft: Draft) -> None:
        """Writes a request's value into the draft."""
        raise NotImplementedError

    def read(self, at: str, state: FormState) -> Any:
        """The request's value, or `ABSENT`. Text that cannot be read gives `ABSENT` and a fault."""
        raise NotImplementedError

    def show(self, at: str, state: FormState) -> Node:
        """The node that the template prints."""
        raise NotImplementedError

    def node(self, kind: str, at: str, **more: Any) -> Node:
        return Node(kind, at, self.naming, is_required=self.is_required, **more)


class Field(Control):
    """A control with one piece of text. This base class takes JSON, for fields that have no control of their own."""

    kind = "area"
    hint = "Write the value as JSON."

    def written(self, value: Any) -> str:
        return json.dumps(value, ensure_ascii=False)

    def parsed(self, text: str) -> Any:
        try:
            document = documents.read(text.encode(), is_bounded=True)
        except documents.Unreadable as error:
            raise ValueError(error) from None
        except InvalidInput as invalid:
            raise ValueError(invalid.errors[0]["detail"]) from None
        if document.faults:
            raise ValueError(f"{document.faults[0]['pointer']}: {document.faults[0]['detail']}")
        return document.value

    def fill(self, value: Any, at: str, draft: Draft) -> None:
        draft[at] = self.written(value)

    def read(self, at: str, state: FormState) -> Any:
        state.visit()
        try:
            return self.parsed(text) if (text := state.text(at)) else ABSENT
        except ValueError as error:
            state.faults[at].append(str(error))
            return ABSENT

    def show(self, at: str, state: FormState) -> Node:
        state.visit()
        text = state.show(at)
        default = self.schema.get("default")
        more = {"hint": self.hint, "default": self.schema.get("x-default", ""), "suggestions": None}
        placeholder = "" if default is None else self.written(default)
        node = self.node(self.kind, at, key=at, text=text, placeholder=placeholder, more=more, is_used=bool(text))
        node.more["is_example"] = state.is_example(at)
        self.adjust(node, state)
        return state.settle(node)

    def adjust(self, node: Node, state: FormState) -> None:
        pass


class Value(Field):
    """A number, a word or an option."""

    kind = "input"
    hint = ""

    def written(self, value: Any) -> str:
        text = typed.written(value)
        return next(
            (str(option) for option in self.schema.get("enum", ()) if str(option).lower() == text.lower()), text
        )

    def parsed(self, text: str) -> Any:
        return typed.scalar(text, self.schema)

    def adjust(self, node: Node, state: FormState) -> None:
        words = ("yes", "no") if "boolean" in typed.kinds_of(self.schema) else self.schema.get("enum", ())
        if options := list(map(str, words)):
            default = option_words(node.placeholder, self.schema) or node.more["default"]
            empty = f"Default: {default}" if default else "Choose…" if self.is_required else "Not stated"
            odd = [node.text] if node.text and node.text not in options else []
            node.kind = "select"
            node.options = [("", empty), *((word, option_words(word, self.schema)) for word in options + odd)]
        elif names := tuple(self.schema.get("examples", ())):
            node.more["suggestions"] = state.suggestions.setdefault(names, len(state.suggestions))
        # A phone's number pad has no minus sign.
        node.more["is_positive"] = any(self.schema.get(key, -1) >= 0 for key in ("minimum", "exclusiveMinimum"))
        node.more["is_long"] = node.at == "/label" or self.schema.get("maxLength", 0) >= 200


class Values(Field):
    """A list of numbers, words or options."""

    kind = "input"
    hint = "Separate the values with semicolons."

    def written(self, value: Any) -> str:
        items = value if isinstance(value, list) else [value]
        return "; ".join(map(typed.written, items))

    def parsed(self, text: str) -> Any:
        return typed.values(text, self.schema["items"])

    def adjust(self, node: Node, state: FormState) -> None:
        item = self.schema["items"]
        node.more |= {"is_long": True, "is_positive": False}
        if options := item.get("enum"):
            # Those that are chosen keep their order, which may count.
            spelling = {option.lower(): option for option in options}
            chosen = [spelling.get(word.lower(), word) for word in typed.values(node.text, {})]
            node.kind = "checks"
            node.options = [(word, option_words(word, item)) for word in dict.fromkeys(chosen + options)]
            default = ", ".join(option_words(word, item) for word in self.schema.get("default", ()))
            node.more |= {"chosen": chosen, "hint": "", "default": default or node.more["default"]}


class Pairs(Field):
    """Named values, one on each line."""

    hint = "Write one on each line, as name = value."

    def written(self, value: Any) -> str:
        if not isinstance(value, dict):
            return typed.written(value)
        return "\n".join(f"{name} = {typed.written(item)}" for name, item in value.items())

    def parsed(self, text: str) -> Any:
        return typed.pairs(text, self.schema["additionalProperties"])
