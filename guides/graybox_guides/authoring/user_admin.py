"""Users and groups. The stock admins are replaced: Unfold hides their inputs, and they keep no audit trail."""

from collections.abc import Iterator
from typing import Any, cast

from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, User
from django.db.models import Model, QuerySet
from django.forms import ModelForm, ModelMultipleChoiceField
from django.http import HttpRequest, HttpResponse
from unfold import forms as unfold_forms
from unfold.admin import ModelAdmin
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget

from graybox.language import listing
from graybox_guides.authoring.actions.common import record

_NOT_RECORDED = ("password", "password1", "password2", "usable_password", "last_login", "date_joined")

admin.site.unregister([User, Group])


class AuditedAdmin(ModelAdmin):  # type: ignore[misc]
    def save_related(self, request: HttpRequest, form: "ModelForm[Any]", formsets: object, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        if (detail := " ".join(_changes(form))) or not change:
            self._record(request, "changed" if change else "added", form.instance, detail)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:  # noqa: ANN401
        super().delete_model(request, obj)
        self._record(request, "deleted", obj)

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Model]) -> None:
        for each in queryset:
            self.delete_model(request, each)

    def _record(self, request: HttpRequest, verb: str, subject: Model, detail: str = "") -> None:
        record(cast("User", request.user), f"{verb} a {self.opts.verbose_name}", subject, detail)


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin, AuditedAdmin):  # type: ignore[type-arg]
    form = unfold_forms.UserChangeForm
    add_form = unfold_forms.UserCreationForm
    change_password_form = unfold_forms.AdminPasswordChangeForm
    filter_horizontal = ("user_permissions",)
    add_fieldsets = ((None, {"fields": ("username", "password1", "password2", "is_staff", "groups")}),)

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:  # noqa: ANN401
        if db_field.name == "groups":  # a few check boxes are plainer than two lists
            options["widget"] = UnfoldAdminCheckboxSelectMultipleWidget
        return super().formfield_for_manytomany(db_field, request, **options)

    def user_change_password(self, request: HttpRequest, id: str, form_url: str = "") -> HttpResponse:  # noqa: A002
        before = self.get_object(request, id)
        response = super().user_change_password(request, id, form_url)
        after = self.get_object(request, id)
        if before and after and before.password != after.password:
            self._record(request, "changed", after, "Password set." if after.has_usable_password() else "No password.")
        return response


@admin.register(Group)
class GroupAdmin(auth_admin.GroupAdmin, AuditedAdmin):
    pass


def _changes(form: "ModelForm[Any]") -> Iterator[str]:
    for name in (name for name in form.changed_data if name not in _NOT_RECORDED):
        field, old, new = form.fields[name], form.initial.get(name), form.cleaned_data[name]
        if isinstance(field, ModelMultipleChoiceField):
            for verb, members in (("added", set(new) - set(old or ())), ("removed", set(old or ()) - set(new))):
                if members:
                    yield f"{field.label}: {verb} {listing(sorted(member.name for member in members), 'and')}."
        elif isinstance(new, bool):
            yield f"{field.label}: {'on' if new else 'off'}."
        else:
            yield f'{field.label}: "{new}", was "{old}".' if old else f'{field.label}: "{new}".'
