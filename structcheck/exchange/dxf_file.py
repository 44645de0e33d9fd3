"""Opening a DXF, and listing what is drawn in it with its blocks expanded."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from ezdxf.document import Drawing
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.repair import tag_reorder_layer
from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader
from ezdxf.tools.codepage import toencoding

from structcheck.case.text import decode
from structcheck.errors import CaseError
from structcheck.exchange.dxf_curves import BODIES, CURVES
from structcheck.exchange.shape import clean

MOST_ENTITIES, DEEPEST = 50_000, 20
# $INSUNITS, and mm in one of each.
UNITS = {1: ("inches", 25.4), 2: ("feet", 304.8), 4: ("mm", 1.0), 5: ("cm", 10.0), 6: ("m", 1e3)}
UNITS |= {9: ("mils", 0.0254), 10: ("yards", 914.4), 13: ("µm", 1e-3), 14: ("dm", 100.0)}
_BROKEN_LINE = re.compile("cent|dash|hidden|phantom|dot|divide|border|chain|iso0[2-9]|iso1", re.I)


@dataclass(frozen=True)
class Drawn:
    """An entity with what it inherits from its blocks. `hidden`: off, frozen or invisible."""

    entity: Any
    layer: str
    dashed: bool
    hidden: bool


@dataclass(frozen=True)
class DxfFile:
    """`rounding` is the step of its coordinates, in its own unit."""

    drawn: list[Drawn]
    unit: tuple[str, float] | None
    rounding: float


def open_dxf(content: bytes) -> DxfFile:
    """Strictly: a reader that repairs a file drops what it cannot read, and that may be a hole."""
    if re.match(rb"AC10\d\d", content):
        raise CaseError("this is a DWG file; save it as DXF")
    binary = content.startswith(b"AutoCAD Binary DXF")
    source = binary_tags_loader(content) if binary else ascii_tags_loader(_text(content))
    tags = list(tag_reorder_layer(source))
    drawing, drawn = Drawing.load(iter(tags)), []
    spellings: dict[str, str] = {}  # letter case does not tell layers apart
    for entry in _walk(drawing, drawing.modelspace(), None, 0):
        drawn.append(replace(entry, layer=spellings.setdefault(entry.layer.lower(), entry.layer)))
        if len(drawn) > MOST_ENTITIES:
            raise CaseError(
                f"it has more than the limit of {MOST_ENTITIES:,} entities; export the part alone"
            )
    # Not from the drawing's header, where ezdxf puts meters if the file has none.
    stated = [tags[k + 1].value for k, tag in enumerate(tags) if tag == (9, "$INSUNITS")]
    return DxfFile(drawn, UNITS.get(int(stated[0])) if stated else None, _rounding(tags))


def _text(content: bytes) -> io.StringIO:
    """Before R2007, a drawing is in the code page that it names."""
    if page := re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", content):
        try:
            content.decode()
        except UnicodeDecodeError:
            content = content.decode(toencoding(page[1].decode()), "replace").encode()
    return io.StringIO(
        "".join(f"{line.rstrip()}\n" for line in decode(content).strip().split("\n"))
    )


def _rounding(tags: list[Any]) -> float:
    section, values = "", []
    for before, tag in pairwise(tags):
        section = tag.value if before == (0, "SECTION") else section
        if section in ("ENTITIES", "BLOCKS") and tag.code in (10, 11, 20, 21):
            values.append(float(tag.value))
    steps = 10.0 ** -np.arange(7)
    exact = (s for s in steps if np.allclose(np.round(values / s) * s, values, rtol=0, atol=1e-9))
    return float(next(exact, 0.0))


def _walk(drawing: Any, entities: Any, block: Drawn | None, depth: int) -> Iterator[Drawn]:
    for entity in entities:
        if not entity.dxf.is_supported("layer"):
            continue
        layer = entity.dxf.layer
        if block and layer == "0":
            layer = block.layer
        style = drawing.layers.get(layer) if drawing.layers.has_entry(layer) else None
        linetype = entity.dxf.linetype.upper()
        dashed = _is_dashed(
            drawing, style.dxf.linetype if style and linetype == "BYLAYER" else linetype
        )
        hidden = bool(style and (style.is_off() or style.is_frozen())) or bool(entity.dxf.invisible)
        entry = Drawn(
            entity,
            clean(decode_dxf_unicode(layer)),
            block.dashed if block and linetype == "BYBLOCK" else dashed,
            hidden or bool(block and block.hidden),
        )
        yield entry
        if entity.dxftype() == "INSERT":
            _check_block(entity, depth)
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield entry
                inside = copy.virtual_entities(skipped_entity_callback=_refuse_skipped)
                yield from _walk(drawing, inside, entry, depth + 1)


def _is_dashed(drawing: Any, linetype: str) -> bool:
    if not drawing.linetypes.has_entry(linetype):
        return bool(_BROKEN_LINE.search(linetype))
    pattern = drawing.linetypes.get(linetype).pattern_tags.tags
    return any(tag.code == 49 and tag.value < 0 for tag in pattern)


def _check_block(insert: Any, depth: int) -> None:
    name, block = insert.dxf.name, insert.block()
    if block is None or block.block.is_xref:
        raise CaseError(f'block "{name}" is not in this file; bind it, or delete its insert')
    if depth >= DEEPEST:
        raise CaseError(
            f'block "{name}" is nested more than {DEEPEST} deep, or in itself; explode it'
        )


def _refuse_skipped(entity: Any, reason: str) -> None:
    if entity.dxftype() in (*CURVES, *BODIES, "INSERT"):
        raise CaseError(
            f"one {entity.dxftype()} in a block cannot be placed ({reason}); explode the block"
        )
