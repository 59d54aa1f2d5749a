"""A form as its template prints it, and the state of one pass over a draft."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from stanchion.reports.naming import Naming
from stanchion.tables.errors import Topic, reworded, topics_of
from stanchion.web.workbench.draft import MOST_FIELDS, Draft, TooLarge

_FORM_WORDS = {
    Topic.COLUMNS: "Choose the columns below.",
    Topic.SPECIMEN: "Choose one below.",
    Topic.SHEET: "Choose one below:",
    Topic.DECIMAL: "Choose the decimal mark below.",
    Topic.ENCODING: "Save the file as UTF-8, or choose its encoding below.",
}
"""They stand for the advice on a request's JSON, since the form has controls of its own."""


@dataclass
class Node:
    """A part of a form. `kind` names its macro, `at` is its pointer, and `key` is the name of its input.

    A node that `is_used` holds text or a fault, so it is never folded away. An absent node is shown as a button with
    the action `offered`. `removal` is the action that removes a node.
    """

    kind: str
    at: str
    naming: Naming
    key: str = ""
    text: str = ""
    placeholder: str = ""
    options: Sequence[tuple[str, str]] = ()
    children: list["Node"] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    more: dict[str, Any] = field(default_factory=dict)
    is_required: bool = False
    is_used: bool = False
    is_folded: bool = False
    offered: str = ""
    removal: str = ""
    topics: set[Topic] = field(default_factory=set)
    """What its faults, and the problem of its file, ask the user to choose."""

    def in_form_words(self, message: str) -> str:
        """Rewords a message's advice for the form, and notes what it asks for."""
        self.topics |= topics_of(message)
        return reworded(message, _FORM_WORDS)

    @property
    def asks_how_to_read(self) -> bool:
        """Whether the user must choose the sheet, the decimal mark or the encoding of its file."""
        return not self.topics.isdisjoint((Topic.SHEET, Topic.DECIMAL, Topic.ENCODING))

    @property
    def is_long(self) -> bool:
        return self.kind in ("area", "checks") or bool(self.more.get("is_long"))

    @property
    def is_field(self) -> bool:
        return self.kind in ("input", "select", "checks", "area")


@dataclass
class FormState:
    """The state of a form while one request reads and shows it.

    `faults` are listed by pointer, and each is removed when a node takes it. `files` describes the upload at a place.
    `example` is the example's draft, if the form opened with it.
    """

    draft: Draft
    faults: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    focus: str | None = None
    files: Callable[[str, Mapping[str, Any], tuple[str, ...]], dict[str, Any]] = lambda _at, _table, _headers: {}
    example: Mapping[str, str] = field(default_factory=dict)
    shown: set[str] = field(default_factory=set)
    placed: list[tuple[Node, str]] = field(default_factory=list)
    suggestions: dict[tuple[str, ...], int] = field(default_factory=dict)
    tables: dict[str, Any] = field(default_factory=dict)
    records: dict[str, bool] = field(default_factory=dict)
    """Each TABLE's place, and whether it is still the example's."""
    _visits: int = 0

    def text(self, key: str) -> str:
        return self.draft.get(key, "").strip()

    def is_example(self, key: str) -> bool:
        return bool(self.text(key)) and self.text(key) == self.example.get(key, "").strip()

    def show(self, key: str) -> str:
        self.shown.add(key)
        return self.draft.get(key, "")

    def visit(self) -> None:
        """Counts a control, up to a limit. With nested lists, a short draft could describe a huge form."""
        self._visits += 1
        if self._visits > 2 * MOST_FIELDS:
            raise TooLarge

    def settle(self, node: Node) -> Node:
        """Gives a node its own faults, and the faults of its parts that no child has taken."""
        for at in [at for at in self.faults if at == node.at or at.startswith(f"{node.at}/")]:
            below = at[len(node.at) + 1 :].replace("/", " ")
            details = [node.in_form_words(detail) for detail in self.faults.pop(at)]
            node.faults += [f"{below}: {detail}" if below else detail for detail in details]
        self.placed += [(node, detail) for detail in node.faults]
        is_used = node.is_used or node.faults or self.focus == node.at
        node.is_used = bool(is_used or any(child.is_used for child in node.children))
        return node

    @property
    def hidden(self) -> Draft:
        """The text that is not shown, which the page keeps in hidden inputs."""
        return {key: text for key, text in self.draft.items() if text and key not in self.shown}
