"""Read pictures. Each is decoded and written afresh, so that a browser, Typst and Word can all be sure to show it."""

import io
from functools import lru_cache
from typing import Literal

from graybox import GrayboxError
from graybox.language import MAX_PICTURE_BYTES
from graybox_guides.documents.blocks import Picture

MAX_PIXELS = 25_000_000
FIGURE_SIZE = (480, 400)
"""The most that a picture may take on paper, in points."""
_LOGO_SIZE = (200, 64)
_LONGEST_SIDE = 2000
"""About 300 dots an inch, across a page."""
_POINTS_A_PIXEL = 0.75


@lru_cache(maxsize=32)
def read_picture(data: bytes, longest_side: int = _LONGEST_SIDE) -> Picture:
    """Raises GrayboxError."""
    from PIL import Image, ImageOps  # here, since few guides have pictures

    try:
        with Image.open(io.BytesIO(data), formats=("PNG", "JPEG")) as opened:
            if opened.width * opened.height > MAX_PIXELS:
                raise GrayboxError(f"The picture has more than {MAX_PIXELS:,} pixels.")
            kind: Literal["png", "jpeg"] = "png" if opened.format == "PNG" else "jpeg"
            image = ImageOps.exif_transpose(opened).convert("RGBA" if opened.has_transparency_data else "RGB")
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError) as error:
        raise GrayboxError("The picture is not a PNG or JPEG file, or it is damaged.") from error
    image.thumbnail((longest_side, longest_side))
    image.info.clear()
    image.save(written := io.BytesIO(), kind, quality=88)
    return Picture(written.getvalue(), kind, image.width, image.height)


def fitted_to_a_guide(data: bytes) -> bytes:
    """An upload, made small enough to stand in a guide's text. Raises GrayboxError."""
    picture = read_picture(data)
    while len(picture.data) > MAX_PICTURE_BYTES:
        picture = read_picture(data, max(picture.width, picture.height) * 3 // 4)
    return picture.data


def as_logo(picture: Picture) -> Picture:
    """The same pixels, to be shown smaller."""
    width, height = (max(round(points / _POINTS_A_PIXEL), 1) for points in printed_size(picture, *_LOGO_SIZE))
    return picture._replace(width=width, height=height)


def printed_size(picture: Picture, most_width: float, most_height: float) -> tuple[float, float]:
    """In points: its size on a screen, or less if that does not fit."""
    scale = min(_POINTS_A_PIXEL, most_width / picture.width, most_height / picture.height)
    return picture.width * scale, picture.height * scale
