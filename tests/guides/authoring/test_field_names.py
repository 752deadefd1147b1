from graybox.records import named_fields
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.views.base import address


def test_an_analyst_pins_a_fields_name_starting_from_the_one_that_it_has(client, post, draft):
    assert 'value="priority"' in client.get(address("edit", draft, at="LIN/REF*PH", form="field")).text
    assert post(draft, "LIN/REF*PH", form="field", name="priority code") == ["+     field name priority_code"]
    assert named_fields(compiled(draft).guide)["LIN/REF*PH"].path == "service.priority_code"


def test_a_variants_only_element_is_not_offered_a_name_of_its_own(client, ana, draft):
    client.force_login(ana)
    assert client.get(address("workbench", draft, at="LIN/REF*PH")).text.count("+ Field name") == 1
