"""Questions about a file are typed, so that nobody has to match their words."""

import pickle

import orjson
import pytest

from stanchion.tables.errors import Advice, Message, Topic, reworded
from tests.tables.reading import refusal

FORM_WORDS = {Topic.COLUMNS: "Choose the columns below."}


def test_a_message_is_plain_text_in_json_and_keeps_its_advice_between_processes():
    message = Message("First.", "", Message("Second.", Advice(Topic.COLUMNS, "Add a map.")))
    assert orjson.loads(orjson.dumps([message])) == ["First. Second. Add a map."]
    assert reworded(pickle.loads(pickle.dumps(message)), FORM_WORDS) == "First. Second. Choose the columns below."


@pytest.mark.parametrize("title", ["Other", "Headers are dotted paths. A"])
def test_only_the_advice_is_reworded_whatever_the_headers_say(read, title):
    detail = refusal(read, f"Time [s];Force [kN];{title}\n" + "".join(f"{i};{2 * i};{i % 3}\n" for i in range(9)))
    assert 'Add "map"' in detail
    assert reworded(detail, FORM_WORDS).endswith(f"{title!r}. Choose the columns below.")
