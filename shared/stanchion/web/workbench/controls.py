"""Makes a calculation's form from its JSON Schema. These are the controls that hold others."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from stanchion.reports import text
from stanchion.reports.naming import Naming, alternatives, form_of, item_label, naming, opening_words, words
from stanchion.schema.base import JsonSchema
from stanchion.units import unit_of
from stanchion.web.workbench import typed
from stanchion.web.workbench.draft import Draft, count_of
from stanchion.web.workbench.fields import ABSENT, Control, Field, Pairs, Value, Values
from stanchion.web.workbench.nodes import FormState, Node
from stanchion.web.workbench.table_field import TableControl

_FEW = 2
"""Up to this many rare fields are shown, and not folded away."""


def control_for(schema: JsonSchema, name: Naming, is_required: bool, examples: Sequence[Any]) -> Control:
    """The control for a schema. `examples` are the example's values at this place: a field that it uses is shown."""
    forms = alternatives(schema)
    if schema.get("x-table"):
        return TableControl(schema, name, is_required)
    if len(forms) > 1 or "properties" in schema:
        is_optional = not is_required and "default" not in schema
        inner = (Alternatives if len(forms) > 1 else Members)(schema, name, is_required or is_optional, examples)
        return Optional(inner) if is_optional else inner
    if "items" in schema:
        if _is_scalar(schema["items"]):
            return Values(schema, name, is_required)
        return Rows(schema, name, is_required, examples)
    if isinstance(item := schema.get("additionalProperties"), dict) and _is_scalar(item):
        return Pairs(schema, name, is_required)
    return (Value if _is_scalar(schema) else Field)(schema, name, is_required)


def _is_scalar(schema: JsonSchema) -> bool:
    return bool(kinds := typed.kinds_of(schema)) and not {"object", "array"} & set(kinds)


def _kind(key: str) -> tuple[str, str]:
    return key.partition("_")[0], unit_of(key)


class Members(Control):
    """An object with named fields. Rare fields are folded away."""

    def __init__(self, schema: JsonSchema, name: Naming, is_required: bool, examples: Sequence[Any]) -> None:
        super().__init__(schema, name, is_required)
        self._fixed = {key: member["const"] for key, member in schema["properties"].items() if "const" in member}
        self._members = dict[str, Control]()
        self._common = {"label"}
        for key in sorted(schema["properties"].keys() - self._fixed, key=["label", *schema["properties"]].index):
            member = schema["properties"][key]
            is_needed = key in schema.get("required", ())
            own = [example[key] for example in examples if isinstance(example, dict) and key in example]
            self._members[key] = control_for(member, naming(key, member), is_needed, own)
            self._common |= {key} if own or is_needed else set()
        # A field is also common if a like field is, such as the moment at the other end.
        kinds = {_kind(key) for key in self._common if unit_of(key)}
        self._common |= {key for key in self._members if _kind(key) in kinds}

    def fill(self, value: Any, at: str, draft: Draft) -> None:
        for key, control in self._members.items():
            if isinstance(value, dict) and key in value:
                control.fill(value[key], f"{at}/{key}", draft)

    def read(self, at: str, state: FormState) -> Any:
        found = {key: control.read(f"{at}/{key}", state) for key, control in self._members.items()}
        found = self._fixed | {key: value for key, value in found.items() if value is not ABSENT}
        return found if found or self.is_required else ABSENT

    def show(self, at: str, state: FormState) -> Node:
        children = {key: control.show(f"{at}/{key}", state) for key, control in self._members.items()}
        is_all_rare = not any(key in self._common or child.is_used for key, child in children.items())
        for key, child in children.items():
            child.is_folded = not (key in self._common or child.is_used or (is_all_rare and child.is_field))
        if len(folded := [child for child in children.values() if child.is_folded and child.is_field]) <= _FEW:
            for child in folded:
                child.is_folded = False
        return state.settle(self.node("members", at, children=list(children.values())))


class Alternatives(Control):
    """A choice between forms. Fields of the same name keep their text when the choice changes."""

    def __init__(self, schema: JsonSchema, name: Naming, is_required: bool, examples: Sequence[Any]) -> None:
        super().__init__(schema, name, is_required)
        forms = alternatives(schema)
        self._controls = [control_for(form, _naming_within(name, form), is_required, examples) for form in forms]
        self._names = list(map(_name_of, forms))
        usual = [*examples, schema.get("default", "")][0]
        self._usual = form_of(schema, usual)

    def _chosen(self, at: str, state: FormState) -> int:
        found = state.text(f"{at}?")
        return int(found) if re.fullmatch("[0-9]{1,3}", found) and int(found) < len(self._controls) else self._usual

    def fill(self, value: Any, at: str, draft: Draft) -> None:
        draft[f"{at}?"] = str(index := form_of(self.schema, value))
        self._controls[index].fill(value, at, draft)

    def read(self, at: str, state: FormState) -> Any:
        index = self._chosen(at, state)
        value = self._controls[index].read(at, state)
        if state.draft.get(f"{at}?shown", str(index)) != str(index):  # with no script, a choice shows nothing at once
            state.faults[at].append("The choice has changed. Check its fields, which were not shown, and run again.")
        return ABSENT if value == self.schema.get("default", ABSENT) else value

    def show(self, at: str, state: FormState) -> Node:
        index = self._chosen(at, state)
        options = [(str(k), name) for k, name in enumerate(self._names)]
        state.show(f"{at}?")
        state.draft[f"{at}?shown"] = str(index)
        child = self._controls[index].show(at, state)
        node = self.node("alternatives", at, key=f"{at}?", text=str(index), options=options, children=[child])
        node.is_used = index != self._usual
        node.more["is_typed"] = "oneOf" in self.schema
        return state.settle(node)


def _name_of(form: JsonSchema) -> str:
    if "title" in form:
        return words(form["title"])
    if "examples" in form:
        return "By name"
    return opening_words(form) if "properties" in form else "A list" if "items" in form else "One value"


def _naming_within(outer: Naming, form: JsonSchema) -> Naming:
    own = naming("form", form | {"description": form.get("description", "").replace(": ", ":\u00a0")})
    return replace(outer, unit=own.unit or outer.unit, help=own.help)


class Optional(Control):
    """A part that is absent until it is added. Its text is kept when it is removed."""

    def __init__(self, inner: Control) -> None:
        super().__init__(inner.schema, inner.naming, False)
        self._inner = inner

    def fill(self, value: Any, at: str, draft: Draft) -> None:
        draft[f"{at}!"] = "1"
        self._inner.fill(value, at, draft)

    def read(self, at: str, state: FormState) -> Any:
        if not state.text(f"{at}!"):
            return ABSENT
        if (value := self._inner.read(at, state)) is ABSENT and at not in state.faults:
            state.faults[at].append("Fill in this part, or remove it.")
        return value

    def show(self, at: str, state: FormState) -> Node:
        if not state.text(f"{at}!"):
            return state.settle(self.node("members", at, offered=f"include {at}"))
        return replace(self._inner.show(at, state), removal=f"exclude {at}", is_used=True, is_required=False)


class Rows(Control):
    """A list of parts, which can be added and removed."""

    def __init__(self, schema: JsonSchema, name: Naming, is_required: bool, examples: Sequence[Any]) -> None:
        super().__init__(schema, name, is_required)
        items = [item for example in examples if isinstance(example, list) for item in example]
        self._item = control_for(schema["items"], replace(name, help=text.plain(""), symbol=None), True, items)

    def _count(self, at: str, state: FormState) -> int:
        least = self.schema.get("minItems", 0) if self.is_required else 0
        count = min(max(count_of(state.draft, at), least), self.schema.get("maxItems", 10**6))
        state.draft[f"{at}#"] = str(count) if count else ""
        return int(count)

    def fill(self, value: Any, at: str, draft: Draft) -> None:
        for index, item in enumerate(value if isinstance(value, list) else ()):
            draft[f"{at}#"] = str(index + 1)
            self._item.fill(item, f"{at}/{index}", draft)

    def read(self, at: str, state: FormState) -> Any:
        state.visit()
        items = [self._item.read(f"{at}/{index}", state) for index in range(self._count(at, state))]
        for index, item in enumerate(items):
            if item is ABSENT and f"{at}/{index}" not in state.faults:
                state.faults[f"{at}/{index}"].append("Fill in this part, or remove it.")
        return [None if item is ABSENT else item for item in items] if items or self.is_required else ABSENT

    def show(self, at: str, state: FormState) -> Node:
        state.visit()
        count = self._count(at, state)
        node = self.node("rows", at, is_used=bool(count), offered="" if count or self.is_required else f"add {at}")
        node.more["has_room"] = count < self.schema.get("maxItems", 10**6)
        for index in range(count):
            child = self._item.show(f"{at}/{index}", state)
            child.naming = replace(
                child.naming, label=item_label(self.naming.label, self.schema.get("x-first", 0) + index)
            )
            is_last = self.is_required and count <= self.schema.get("minItems", 0)
            child.removal = "" if is_last else f"remove {at}/{index}"
            child.is_required = False
            node.children.append(child)
        return state.settle(node)
