"""What has been typed into a form, as text by key. It is the form's only state, so nothing typed is lost.

A value's key is its pointer in the request. After a pointer, `#` marks a list's length, `?` the form chosen among
alternatives, `!` that an optional part is present, and `@` the details of a table. What is not shown at the moment,
such as the fields of another type of section, travels on in hidden inputs.
"""

import re
from collections.abc import Iterator

from werkzeug.exceptions import BadRequest, RequestEntityTooLarge

MOST_FIELDS = 40_000
MOST_BYTES = 16 * 2**20

Draft = dict[str, str]

_MARKS = "/#?!@"


class TooLarge(RequestEntityTooLarge):
    description = f"A form holds at most {MOST_FIELDS:,} fields and {MOST_BYTES // 2**20} MiB. Use a file, or the API."


def count_of(draft: Draft, at: str) -> int:
    """The number of rows of the list at a pointer."""
    found = draft.get(f"{at}#", "")
    return int(found) if re.fullmatch("[0-9]{1,6}", found) else 0


def keys_under(draft: Draft, at: str) -> Iterator[str]:
    """The draft's keys that belong to a pointer or to its parts."""
    return (key for key in list(draft) if key.startswith(at) and key[len(at) : len(at) + 1] in _MARKS)


def act(draft: Draft, action: str) -> str:
    """Carries out a button's action. Returns the place that gets the focus."""
    verb, _, at = action.partition(" ")
    if verb == "add":
        draft[f"{at}#"] = str((count := count_of(draft, at)) + 1)
        if form := draft.get(f"{at}/{count - 1}?"):
            draft[f"{at}/{count}?"] = form
        return f"{at}/{count}"
    if verb == "remove":
        return _remove(draft, at)
    if verb in ("include", "exclude"):
        draft[f"{at}!"] = "1" * (verb == "include")
    elif verb == "unfile":
        forget_file(draft, at)
    return at


def forget_file(draft: Draft, at: str) -> None:
    """Removes a file and its reading options, which would not fit another file. Pasted text stays."""
    for key in keys_under(draft, at):
        if key.startswith(f"{at}@") and key != f"{at}@text":
            del draft[key]


def _remove(draft: Draft, item: str) -> str:
    at, _, number = item.rpartition("/")
    if not re.fullmatch("[0-9]{1,6}", number) or int(number) >= count_of(draft, at):
        raise BadRequest("There is no such row.")
    moved = {}
    for key in keys_under(draft, at):
        if (found := re.fullmatch("/([0-9]{1,6})(.*)", key[len(at) :])) and int(found[1]) >= int(number):
            text = draft.pop(key)
            if int(found[1]) > int(number):
                moved[f"{at}/{int(found[1]) - 1}{found[2]}"] = text
    draft |= moved | {f"{at}#": str(count_of(draft, at) - 1)}
    return at
