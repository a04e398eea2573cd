"""Opening a zip file within limits. NumPy's .npz and Excel's .xlsx are both such files."""

import io
import zipfile

from primitive_core.errors import InputError

MAX_MEMBERS = 1000
_MAX_DIRECTORY_BYTES = 2**20  # of its table of contents, which is parsed whole


def open_zip(data: bytes) -> zipfile.ZipFile:
    """Open the zip file `data`, if it has few members and each is stored or deflated."""
    if data.count(b"PK\x01\x02", -_MAX_DIRECTORY_BYTES) > MAX_MEMBERS:
        raise InputError(f"it holds over {MAX_MEMBERS:,} parts, which is the limit")
    archive = zipfile.ZipFile(io.BytesIO(data))
    # Python cannot unpack the other methods a piece at a time, so no limit would hold for them.
    if any(member.compress_type > zipfile.ZIP_DEFLATED for member in archive.infolist()):
        raise InputError("it is compressed with bzip2 or LZMA; save it again with deflate")
    return archive
