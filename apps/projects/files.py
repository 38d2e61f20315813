"""Storing a project's files, and sending them back as downloads."""

import hashlib
import io
import re
from datetime import timedelta
from uuid import UUID

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User

from .models import StoredFile

MAX_UPLOAD_BYTES = 50 * 1024 * 1024


def store(project_id: UUID, user: User, name: str, content: bytes, *, keep_for: timedelta | None = None) -> StoredFile:
    """Saves a file for good, or until `keep_for` has passed. The caller has checked the role."""
    StoredFile.objects.filter(expires_at__lt=timezone.now()).only("pk").delete()
    return StoredFile.objects.create(
        project_id=project_id,
        name=safe_name(name),
        size=len(content),
        sha256=hashlib.sha256(content).hexdigest(),
        content=content,
        created_by=user,
        expires_at=timezone.now() + keep_for if keep_for else None,
    )


def read_upload(upload: UploadedFile) -> bytes:
    if (upload.size or 0) > MAX_UPLOAD_BYTES:
        raise ValidationError({"file": too_large()})
    return upload.read()


def too_large() -> str:
    return _("The file is larger than the limit of %(limit)d MB.") % {"limit": MAX_UPLOAD_BYTES // 2**20}


def safe_name(name: str) -> str:
    """A name that Windows can save, its ending kept."""
    return re.sub(r'[\x00-\x1f\x7f<>:"/\\|?*\ud800-\udfff]', "_", name).strip(" .")[-200:] or "file"


def download(file: StoredFile) -> FileResponse:
    """Always an attachment, and sandboxed, so that an uploaded page can never run as ours."""
    response = FileResponse(io.BytesIO(file.content), as_attachment=True, filename=file.name)
    response.block_size = 256 * 1024
    response["Content-Security-Policy"] = "sandbox; default-src 'none'"
    response["Cache-Control"] = "private"
    return response
