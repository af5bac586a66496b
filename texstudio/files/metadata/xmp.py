"""Removes from XMP what would be false in a retouched copy: previews, and attached media."""

import re
from dataclasses import replace
from xml.dom import Node, expatbuilder
from xml.parsers.expat import ExpatError

from texstudio.records.picture import Picture, left_out

# What a property describes, by a pattern of its namespace followed by its name.
_STALE = {
    "thumbnail": r"/xap/1\.0/(Thumbnails|PageInfo)$|/xap/1\.0/g/img/",
    "gain map": r"/hdr-gain-map/|/HDRGainMap/|Semantic=GainMap",
    "motion video": r"/camera/(MotionPhoto|MicroVideo)|Semantic=MotionPhoto",
    "depth map": r"/photos/1\.0/depthmap/|/photos/dd/1\.0/|Semantic=Depth",
    "second picture": r"/photos/1\.0/image/|/camera/RelitInputImageData",
    "sound": r"/photos/1\.0/audio/",
    "extended XMP data": r"/xmp/note/HasExtendedXMP",
    "": r"/photos/1\.0/container/",  # The list of attachments. Each is named by its Semantic.
}
_DAMAGE = (ExpatError, LookupError, RecursionError, ValueError)
_SUSPECT = re.compile(rb"Thumbnails|/g/img/|gain-?map|ns\.google\.com|ExtendedXMP", re.IGNORECASE)


def without_stale_xmp(picture: Picture) -> Picture:
    """Return the picture with a notice of what was removed. Other XMP keeps its bytes."""
    if not picture.xmp or not _SUSPECT.search(picture.xmp):
        return picture
    try:
        xmp, removed = _pruned(picture.xmp, _STALE)
    except _DAMAGE:
        xmp, removed = None, ["XMP data, which is damaged"]
    return left_out(replace(picture, xmp=xmp), *removed)


def without_panorama(xmp: bytes) -> bytes | None:
    """Remove the GPano fields, which place a picture of one size on the sphere."""
    try:
        return _pruned(xmp, {"": "/photos/1.0/panorama/"})[0] if b"/panorama/" in xmp else xmp
    except _DAMAGE:
        return None


def _pruned(xmp: bytes, stale: dict[str, str]) -> tuple[bytes | None, list[str]]:
    # Prefixes are resolved here, because real packets often use one without declaring it.
    document = expatbuilder.parseString(xmp.strip(b"\0 \r\n"), namespaces=False)
    if document.doctype:
        raise ValueError("XMP allows no entities.")
    elements = document.getElementsByTagName("*")
    attributes = [(each, *pair) for each in elements for pair in each.attributes.items()]
    namespaces = {name[6:]: value for _, name, value in attributes if name.startswith("xmlns:")}
    found: set[str] = set()

    def is_stale(name: str, value: str) -> bool:
        prefix, _, local = name.partition(":")
        path = namespaces.get(prefix, prefix) + local + (f"={value}" if local == "Semantic" else "")
        labels = {label for label, pattern in stale.items() if re.search(pattern, path)}
        found.update(labels)
        return bool(labels)

    for element, name, value in attributes:
        if is_stale(name, value):
            element.removeAttribute(name)
    for element in elements:
        text = "".join(each.data for each in element.childNodes if each.nodeType == Node.TEXT_NODE)
        if is_stale(element.tagName, text.strip()) and element.parentNode:
            element.parentNode.removeChild(element)
    if not found:
        return xmp, []
    for element, name, _ in attributes:  # Some readers go by the declaration alone.
        if name.startswith("xmlns:") and f"{name[6:]}:" not in document.toxml():
            element.removeAttribute(name)
    packet = "".join(each.toxml() for each in document.childNodes)
    return packet.encode() or None, [label for label in stale if label and label in found]
