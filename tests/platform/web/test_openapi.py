import pytest
from openapi_spec_validator import OpenAPIV31SpecValidator

from stanchion import calculate, registry
from tests.support.documented import DOCUMENT, validate

SCHEMAS = DOCUMENT["components"]["schemas"]


def properties(node):
    """Every (name, schema) of a property, at any depth."""
    if isinstance(node, dict):
        yield from node.get("properties", {}).items()
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from properties(child)


def test_the_served_document_is_valid_openapi_3_1(api):
    served = api.get("/openapi.json", Authorization=None).json()
    OpenAPIV31SpecValidator(served).validate()
    assert "/v1/rig/wait" in served["paths"]


@pytest.mark.parametrize("name", [name for name in SCHEMAS if name.endswith("Request")])
def test_every_field_is_described_with_its_range(name):
    for field, schema in properties(SCHEMAS[name]):
        assert schema["description"], field
        if schema.get("type") in ("number", "integer"):
            assert "maximum" in schema, field
            assert {"minimum", "exclusiveMinimum"} & schema.keys(), field


def test_fields_and_values_state_units_and_defaults():
    fields = dict(properties(SCHEMAS["ColumnsCheckRequest"]))
    assert fields["f_sk_MPa"].items() >= {"x-unit": "MPa", "minimum": 400, "maximum": 600, "default": 500}.items()
    assert fields["L_cr_y_m"]["x-default"] == "length_m"
    assert "x-unit" not in fields["gamma_C"]
    assert dict(properties(SCHEMAS["ColumnsCheckResult"]))["M_pl_Rd_y_kNm"]["x-unit"] == "kNm"


@pytest.mark.parametrize("path", ["/v1/jobs", "/v1/files", "/v1/calculations", "/healthz", "/readyz"])
def test_other_answers_match_the_document(api, path):
    api.post("/v1/rig/wait", {})
    validate(api.get(path).json(), DOCUMENT["paths"][path]["get"]["responses"]["200"]["content"])


def nodes(node):
    """Every object of the document but for those in an example or a default, which are a user's data."""
    if isinstance(node, list):
        for item in node:
            yield from nodes(item)
    elif isinstance(node, dict):
        yield node
        for key, child in node.items():
            if key == "properties":
                yield from nodes(list(child.values()))
            elif key not in ("example", "default") and not key.startswith("x-"):
                yield from nodes(child)


def of_type(kind):
    found = [node for node in nodes(DOCUMENT) if node.get("type") == kind or kind in list(node.get("type", ()))]
    assert found
    return found


def operations():
    return [node for node in nodes(DOCUMENT["paths"]) if "operationId" in node]


def test_every_array_says_what_it_holds():
    """openapi-python-client drops a model with an array that does not, and every route that uses the model."""
    assert [node for node in of_type("array") if "items" not in node] == []


def test_every_object_has_properties_or_is_open():
    """openapi-typescript takes an object that says neither to be always empty."""
    assert [
        node for node in of_type("object") if "properties" not in node and not node.get("additionalProperties")
    ] == []


def test_every_body_has_a_schema_and_a_media_type_that_generators_read():
    for content in (node["content"] for node in nodes(DOCUMENT["paths"]) if "content" in node):
        assert all(media["schema"] for media in content.values()), content
        if not any(name.startswith("text/") or name.endswith("json") for name in content):
            assert content["application/octet-stream"]["schema"]["format"] == "binary"
    form = DOCUMENT["paths"]["/v1/files"]["post"]["requestBody"]["content"]["multipart/form-data"]["schema"]
    assert form["properties"]["file"]["format"] == "binary"


def test_no_model_has_the_name_of_a_generated_client_s_own_class():
    names = {schema.get("title", name) for name, schema in SCHEMAS.items()}
    assert names.isdisjoint({"File", "Response", "Client", "Unset"})


def test_every_route_with_a_key_or_a_body_states_its_refusals():
    for operation in operations():
        answers = operation["responses"]
        if "security" not in operation:
            assert "401" in answers, operation["operationId"]
            assert "Retry-After" in answers["429"]["headers"], operation["operationId"]
        if "requestBody" in operation:
            assert {"400", "408", "413", "422"} <= answers.keys(), operation["operationId"]


def with_defaults(value, schema):
    """A request with every documented default, as the models of a generated Python client send it."""
    if isinstance(value, list):
        return [with_defaults(item, schema.get("items", {})) for item in value]
    if not isinstance(value, dict):
        return value
    forms = schema.get("anyOf", [schema])
    members = next(form.get("properties", {}) for form in forms if value.keys() >= set(form.get("required", ())))
    defaults = {name: member["default"] for name, member in members.items() if "default" in member}
    return defaults | {name: with_defaults(item, members.get(name, {})) for name, item in value.items()}


def test_the_documented_defaults_hide_no_recalled_default():
    example = registry.find("fastenings/static-stiffness").example
    schema = SCHEMAS["FasteningsStaticStiffnessRequest"]
    plain = calculate("fastenings/static-stiffness", example)
    assert "min_loadings" in plain["values"]["assumed"]
    assert calculate("fastenings/static-stiffness", with_defaults(example, schema)) == plain
    assert schema["properties"]["min_loadings"]["x-default"] == str(plain["values"]["assumed"]["min_loadings"])


def test_the_documented_defaults_confirm_no_limit_of_an_approval():
    assert [node for node in nodes(SCHEMAS["FasteningsApprovalRequest"]) if "default" in node] == []


def test_the_documented_defaults_suit_a_tension_only_member():
    calculation = registry.find("frames/static")
    model = calculation.example["model"]
    first = model["members"][0]
    brace = {name: first[name] for name in ("from", "to", "section")} | {"id": "brace", "tension_only": True}
    request = calculation.example | {"model": model | {"members": [*model["members"], brace]}}
    loaded = calculation.schema.validated(with_defaults(request, SCHEMAS["FramesStaticRequest"]))
    assert loaded["model"]["members"][-1]["pinned"] == "both"


def test_a_minimal_answer_and_a_refusal_match_the_document(api):
    answers = DOCUMENT["paths"]["/v1/columns/check"]["post"]["responses"]
    job = api.post("/v1/columns/check", registry.find("columns/check").example, Prefer="return=minimal").json()
    assert list(job) == SCHEMAS["JobSummary"]["required"]
    validate(job, answers["200"]["content"])
    refusal = api.post("/v1/columns/check", {}).json()
    validate(refusal, {"application/json": answers["422"]["content"]["application/problem+json"]})


def test_a_document_is_sent_in_each_media_type_that_is_described(api):
    job = api.post("/v1/columns/check", registry.find("columns/check").example).json()
    for media_type in DOCUMENT["paths"]["/v1/jobs/{job_id}/results.xlsx"]["get"]["responses"]["200"]["content"]:
        answer = api.get(f"/v1/jobs/{job['id']}/results.xlsx", Accept=media_type)
        assert answer.headers["Content-Type"] == media_type
        assert answer.data.startswith(b"PK")
