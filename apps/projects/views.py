from uuid import UUID

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from apps.accounts import oidc
from apps.accounts.authentication import user_of
from apps.accounts.forms import SignUpForm
from apps.web.forms import errors_as_messages, errors_on

from . import access, activity, services
from .forms import InvitationForm, MemberForm, NewProjectForm, ProjectForm, RoleForm
from .models import Invitation, Membership, Role
from .pages import home_panels, overview_panels, render_in_project, settings_panels


def home(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    form = NewProjectForm(request.POST or None)
    if form.is_valid():
        return redirect(services.create_project(user, **form.cleaned_data))
    memberships = user.memberships.select_related("project").order_by("project__archived", "project__name")
    context = {"form": form, "memberships": memberships, "slot": home_panels, "section": "home"}
    return render(request, "projects/home.html", context)


def overview(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = access.find_project(user_of(request), pk)
    entries = [activity.describe(change) for change in project.changes.order_by("-number")[:6]]
    return render_in_project(
        request, project, "projects/overview.html", section="project", slot=overview_panels, entries=entries
    )


def changes(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = access.find_project(user_of(request), pk)
    number, change = request.GET.get("page"), request.GET.get("change", "")
    if not number and change.isdecimal() and len(change) < 19:
        number = str(max(project.revision - int(change), 0) // 50 + 1)
    page = Paginator(project.changes.order_by("-number"), 50).get_page(number)
    entries = [activity.describe(change) for change in page]
    return render_in_project(request, project, "projects/changes.html", section="changes", page=page, entries=entries)


def settings(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    project = access.find_project(user, pk)
    form = ProjectForm(request.POST or None, project)
    if form.is_valid():
        with errors_on(form):
            services.update_project(user, project, **form.cleaned_data)
            messages.success(request, _("Saved."))
            return redirect("project-settings", pk)
    return render_in_project(
        request, project, "projects/settings.html", section="project-settings", form=form, slot=settings_panels
    )


@never_cache
def team(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    project = access.find_project(user, pk)
    sent = {request.POST.get("form"): request.POST}
    member = MemberForm(sent.get("member"), prefix="member")
    invitation = InvitationForm(sent.get("invitation"))
    link = None
    if member.is_valid():
        with errors_on(member):
            services.add_member(user, project, **member.cleaned_data)
            return redirect("team", pk)
    if invitation.is_valid():
        secret = services.invite(user, project, **invitation.cleaned_data)[1]
        link = request.build_absolute_uri(reverse("join", args=[secret]))
    return render_in_project(
        request,
        project,
        "projects/team.html",
        section="team",
        memberships=project.memberships.select_related("user").order_by("id"),
        invitations=project.invitations.filter(expires_at__gt=timezone.now()).order_by("-id"),
        roles=Role.choices,
        member=member,
        invitation=invitation,
        link=link,
        only_here=request.get_host().startswith(("127.", "localhost", "[::1]")),
    )


@require_POST
def change_member(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    membership = access.find(Membership.objects.all(), user, pk)
    form = RoleForm(request.POST)
    with errors_as_messages(request):
        if "remove" in request.POST:
            services.remove_member(user, membership)
            if membership.user_id == user.pk:
                return redirect("home")
        elif form.is_valid():
            services.change_role(user, membership, form.cleaned_data["role"])
            messages.success(request, _("Saved."))
    return redirect("team", membership.project_id)


@require_POST
def revoke_invitation(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    invitation = access.find(Invitation.objects.all(), user, pk)
    with errors_as_messages(request):
        services.revoke_invitation(user, invitation)
    return redirect("team", invitation.project_id)


@login_not_required
@never_cache
def join(request: HttpRequest, secret: str) -> HttpResponse:
    try:
        invitation = services.find_invitation(secret)
    except Http404 as gone:
        return render(request, "projects/join.html", {"gone": gone}, status=404)
    form = None if oidc.replaces_passwords() else SignUpForm(request.POST or None)
    if request.method == "POST" and request.user.is_authenticated:
        return redirect(services.accept_invitation(user_of(request), secret))
    if form and form.is_valid():
        user = form.save(commit=False)
        project = services.accept_invitation(user, secret)
        login(request, user)
        return redirect(project)
    context = {"invitation": invitation, "form": form, "secret": secret, "provider": oidc.configured()}
    return render(request, "projects/join.html", context)
