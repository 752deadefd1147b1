from django.contrib.auth.models import Permission
from django.core.files.uploadedfile import SimpleUploadedFile

from graybox_guides.jobs.models import Job
from graybox_guides.jobs.steps import do_next_step
from tests.support import MOVE_IN, TEXAS, changed, enveloped

JOBS = "/admin/jobs/job/"
BACKEND = "django.contrib.auth.backends.ModelBackend"


def test_permitted_staff_upload_a_file_and_see_its_most_frequent_faults(client, staff):
    def upload(context):
        file = SimpleUploadedFile("night.x12", enveloped(MOVE_IN, changed("DTM", "DTM*375*20261399")).encode())
        return client.post(f"{JOBS}add/", {"file": file, "guide": TEXAS, "context": context})

    clerk = staff("clerk")
    clerk.user_permissions.set(Permission.objects.filter(codename__in=("view_job", "add_job")))
    client.force_login(clerk, BACKEND)
    assert "is not a value of territory" in upload("territory=moon").text
    page = upload("territory=iou")["Location"]
    assert "<progress" in client.get(page).text
    while do_next_step():
        pass
    assert "bad-date" in client.get(page).text
    assert page in client.get(JOBS).text
    assert b"AK9*P*2*2*1" in b"".join(client.get(page.replace("change/", "download/997")).streaming_content)
    assert client.post(page, {"delete": ""}).status_code == 403
    clerk.user_permissions.add(Permission.objects.get(codename="delete_job"))
    client.post(page, {"delete": ""})
    assert not Job.objects.exists()


def test_no_authoring_group_can_see_a_job(client, staff, gateway):
    job = gateway.finish(gateway.start(enveloped()))["id"]
    client.force_login(staff("all", "Analyst", "Reviewer", "Publisher"), BACKEND)
    for page in ("", "add/", f"{job}/change/", f"{job}/delete/", f"{job}/download/report"):
        assert client.get(JOBS + page).status_code == 403
