"""Staff's previews of a version."""

from django.urls import path

from graybox_guides.publishing import previews

urlpatterns = [
    path("preview/", previews.guide, name="preview"),
    path("preview.pdf", previews.guide, {"suffix": "pdf"}, name="preview-pdf"),
    path("preview.docx", previews.guide, {"suffix": "docx"}, name="preview-docx"),
    path("redline/", previews.redline, name="preview-redline"),
    path("redline.pdf", previews.redline, {"suffix": "pdf"}, name="preview-redline-pdf"),
    path("redline.docx", previews.redline, {"suffix": "docx"}, name="preview-redline-docx"),
]
