from django.urls import include, path, re_path

from graybox_guides.authoring.views import (
    check,
    codes,
    guides,
    history,
    merging,
    rearranging,
    review,
    steps,
    text,
    trial,
    workbench,
)

_OF_A_VERSION = [
    path("", workbench.workbench, name="workbench"),
    path("edit/", workbench.edit, name="edit"),
    path("rearrange/", rearranging.rearrange, name="rearrange"),
    path("codes/import/", codes.import_codes, name="import-codes"),
    re_path(r"^codes\.(?P<kind>csv|xlsx)$", codes.export_codes, name="export-codes"),
    path("text/", text.text, name="text"),
    path("text/check/", text.check_text, name="check-text"),
    path("download/", text.download, name="download"),
    path("saves/", history.saves, name="saves"),
    path("saves/<int:number>/", history.save, name="save"),
    path("try/", trial.trial, name="trial"),
    path("check/", check.check, name="check"),
    path("review/", review.review, name="review"),
    path("step/", steps.step, name="step"),
    path("merge/<int:other_pk>/", merging.merge, name="merge"),
]

app_name = "authoring"
urlpatterns = [
    path("new-guide/", guides.new_guide, name="new-guide"),
    path("guides/<slug:guide_id>/", guides.guide, name="guide"),
    path("versions/<int:pk>/", include(_OF_A_VERSION)),
]
