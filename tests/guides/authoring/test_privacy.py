import pytest

from graybox_guides.authoring.actions import creating, publishing, reviewing
from graybox_guides.authoring.actions.common import RefusedError
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import AuditEntry, Guide
from tests.lake import LAKE, member
from tests.site import approve, in_force

FORMS = ("/guides/{}/", "/guides/{}.pdf", "/guides/{}.xlsx", "/guides/{}/samples.zip", "/api/v1/guides/{}/rules")
POND = 'guide pond "Pond"\n  version "1"\n  extends lake\n'


def private_ids():
    return set(Guide.objects.filter(is_private=True).values_list("pk", flat=True))


@pytest.fixture
def family(lake):
    """pond extends lake, and puddle, which is still a draft, extends pond."""
    creating.create_extension("puddle", "Puddle", "", lake.publish(lake.profile()).guide, by=lake.ana)


@pytest.mark.usefixtures("family")
def test_making_a_guide_private_names_those_that_print_it_and_can_hide_them_too(client, lake):
    client.force_login(lake.boss)
    question = client.post("/admin/guides/lake/", {"private": ""})
    assert ([guide.pk for guide in question.context["others"]], private_ids()) == (["pond", "puddle"], set())
    client.post("/admin/guides/lake/", {"private": "", "shown": ["pond", "puddle"], "hide": ["pond", "puddle"]})
    assert private_ids() == {"lake", "pond", "puddle"}
    client.logout()
    assert {client.get(form.format(guide)).status_code for form in FORMS for guide in ("lake", "pond")} == {404}


@pytest.mark.usefixtures("family")
def test_a_guide_that_is_knowingly_left_public_is_named_on_both_pages_and_in_the_audit_trail(client, lake):
    client.force_login(lake.boss)
    reply = client.post(
        "/admin/guides/lake/", {"private": "", "shown": ["pond", "puddle"], "hide": "puddle"}, follow=True
    )
    assert private_ids() == {"lake", "puddle"}
    assert "anyone can read its content in" in reply.text
    assert "Only signed-in partners" not in reply.text
    assert "prints the private content of" in client.get("/admin/guides/pond/").text
    assert "pond" in AuditEntry.objects.get(action="made private", subject="lake").detail


@pytest.mark.usefixtures("family")
def test_making_an_extension_of_a_private_guide_public_asks_first(lake):
    publishing.set_private(lake.guide, True, by=lake.boss, with_it=Guide.objects.all())
    pond = Guide.objects.get(pk="pond")
    with pytest.raises(RefusedError, match="content of lake, which is private"):
        publishing.set_private(pond, False, by=lake.boss)
    publishing.set_private(pond, False, by=lake.boss, knowingly=[lake.guide])
    assert private_ids() == {"lake", "puddle"}


@pytest.mark.parametrize("enclosed", ["", LAKE, LAKE.replace("early", "late")], ids=["named", "same", "edited"])
def test_an_uploaded_extension_of_a_private_guide_starts_private(lake, enclosed):
    publishing.set_private(lake.guide, True, by=lake.boss)
    assert not compiled(creating.create_from_file(POND + enclosed, "pond.guide", by=lake.ana)).mistakes
    assert private_ids() == {"lake", "pond"}


@pytest.mark.parametrize("as_private", [True, False])
def test_a_public_guide_that_comes_to_extend_a_private_one_is_published_only_with_a_choice(lake, as_private):
    alone = lake.publish(creating.create_copy("pond", "Pond", lake.first, by=lake.ana))
    publishing.set_private(lake.guide, True, by=lake.boss)
    draft = lake.reword(lake.draft(alone), alone.text.partition('"1.0"\n')[2], "  extends lake\n")
    reviewing.submit(draft, by=lake.ana)
    approve(draft, lake.boss)
    with pytest.raises(RefusedError, match="Choose who may read it"):
        publishing.publish(draft, by=lake.boss)
    publishing.publish(draft, by=lake.boss, as_private=as_private)
    assert ("pond" in private_ids()) == as_private


def test_a_signed_in_partner_gets_a_reject_that_follows_a_private_guide(client, boss):
    request = in_force("naesb-814-drop-request")
    publishing.set_private(Guide.objects.get(pk="naesb-814-drop-response"), True, by=boss)
    example = next(example for example in compiled(request).guide.examples if example.breaks)
    url, form = f"/guides/{request.guide_id}/inspector/", {"edi": example.edi, "answer": "reject"}
    assert "only signed-in partners" in client.post(url, form).text
    client.force_login(member("partner"))
    assert "BGN*11*" in client.post(url, form).text
