"""Short cuts through the site's own actions."""

from graybox_guides.authoring.actions import publishing, reviewing, saving
from graybox_guides.authoring.models import Guide


def in_force(guide_id):
    return Guide.objects.get(pk=guide_id).in_force()


def rewrite(version, old, new, by, revision=None):
    """Save the text with one piece of it replaced."""
    original = version.saves.get(number=revision or version.revision)
    assert old in original.text
    saved = saving.save_text(
        version, original.text.replace(old, new, 1), by=by, revision=original.number, summary="Edit"
    )
    version.refresh_from_db()
    return saved


def add_priority_to_example(version, by):
    """So that the Texas guide can require REF*PH without contradicting its own example."""
    rewrite(version, "  DTM*375*20260309\n  SE*18*0001", "  REF*PH*01\n  DTM*375*20260309\n  SE*19*0001", by)


def approve(version, by):
    version.refresh_from_db()
    reviewing.approve(version, by=by, seen=reviewing.fingerprint(version))


def release(version, author, boss):
    reviewing.submit(version, by=author)
    approve(version, boss)
    publishing.publish(version, by=boss)
    version.refresh_from_db()
    return version
