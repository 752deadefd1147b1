from django.urls import URLPattern, path

from graybox_site.partners import signing_in, views
from graybox_site.partners.catalogue import catalogue, which_guide
from graybox_site.partners.inspector import inspector


def _forms_of(guide: str) -> list[URLPattern]:
    return [
        path(f"{guide}/", views.guide, name="guide"),
        path(f"{guide}.pdf", views.document, {"suffix": "pdf"}, name="pdf"),
        path(f"{guide}.docx", views.document, {"suffix": "docx"}, name="docx"),
        path(f"{guide}.xlsx", views.dictionary, name="dictionary"),
        path(f"{guide}/samples.zip", views.samples, name="samples"),
        path(f"{guide}/inspector/", inspector, name="inspector"),
        path(f"{guide}/redline/", views.redline, name="redline"),
        path(f"{guide}/redline.pdf", views.redline, {"suffix": "pdf"}, name="redline-pdf"),
        path(f"{guide}/redline.docx", views.redline, {"suffix": "docx"}, name="redline-docx"),
        path(f"{guide}/differences/", views.differences, name="differences"),
        path(f"{guide}/differences.pdf", views.differences, {"suffix": "pdf"}, name="differences-pdf"),
        path(f"{guide}/differences.docx", views.differences, {"suffix": "docx"}, name="differences-docx"),
    ]


app_name = "partners"
urlpatterns = [
    path("", catalogue, name="catalogue"),
    path("which-guide/", which_guide, name="which-guide"),
    path("sign-in/", signing_in.sign_in, name="sign-in"),
    path("sign-out/", signing_in.sign_out, name="sign-out"),
    path("password/", signing_in.change_password, name="password"),
    *_forms_of("guides/<slug:guide_id>"),
    *_forms_of("guides/<slug:guide_id>/versions/<int:number>"),
]
