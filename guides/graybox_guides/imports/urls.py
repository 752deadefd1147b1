from django.urls import path

from graybox_guides.imports.views import documents, lists, review, sources

app_name = "imports"
urlpatterns = [
    path("documents/", documents.upload, name="upload"),
    path("documents/<int:pk>/", documents.document, name="document"),
    path("documents/<int:pk>/report.md", documents.report, name="report"),
    path("versions/<int:pk>/open-items/", review.review, name="review"),
    path("versions/<int:pk>/open-items/all/", lists.all_items, name="all-items"),
    path("versions/<int:pk>/open-items/undo/", review.undo_step, name="undo"),
    path("versions/<int:pk>/document/", sources.download, name="original"),
    path("versions/<int:pk>/document/<int:page>.png", sources.page, name="page"),
]
