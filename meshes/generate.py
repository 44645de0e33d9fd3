"""Write the sample drawing and meshes again: python meshes/generate.py"""

from pathlib import Path

import ezdxf
import gmsh

FOLDER = Path(__file__).parent


def servo_arm_drawing():
    """As a designer would hand it over: with blocks, center lines, dimensions and a note."""
    drawing = ezdxf.new("R2010", setup=["linetypes", "styles"], units=ezdxf.units.MM)
    for layer in ("OUTLINE", "HOLES", "base", "pivot", "tip", "DIMENSIONS"):
        drawing.layers.add(layer)
    drawing.layers.add("CENTER", linetype="CENTER", color=1)
    space = drawing.modelspace()
    corners = [(0, -60, 0), (600, -60, 1), (600, 60, 0), (0, 60, 1)]
    space.add_lwpolyline(corners, format="xyb", close=True, dxfattribs={"layer": "OUTLINE"})
    for name, x in (("base", 0), ("pivot", 300), ("tip", 600)):
        space.add_circle((x, 0), 20, dxfattribs={"layer": name})
        space.add_line((x, -70), (x, 70), dxfattribs={"layer": "CENTER"})
    space.add_line((-70, 0), (670, 0), dxfattribs={"layer": "CENTER"})
    drawing.blocks.new("HOLE50").add_circle((0, 0), 25)
    for x in (100, 200, 400, 500):
        space.add_blockref("HOLE50", (x, 0), dxfattribs={"layer": "HOLES"})
    notes = {"layer": "DIMENSIONS"}
    style = {"dimtxt": 12, "dimasz": 8}
    space.add_linear_dim(
        (0, -100), (0, 0), (600, 0), dimstyle="Standard", override=style, dxfattribs=notes
    ).render()
    space.add_text("Plate, 26 mm", height=12, dxfattribs=notes | {"insert": (0, 80)})
    drawing.saveas(FOLDER / "servo_arm.dxf")


def elliptic_membrane(geo):
    """NAFEMS LE1, in meters."""
    center, d, c, b, a = (
        geo.addPoint(x, y, 0, 0.3) for x, y in ((0, 0), (2, 0), (3.25, 0), (0, 2.75), (0, 1))
    )
    return [
        {
            "bottom": [geo.addLine(d, c)],
            "outer": [geo.addEllipseArc(c, center, c, b)],
            "left": [geo.addLine(b, a)],
            "inner": [geo.addEllipseArc(a, center, d, d)],
        }
    ]


def strip_with_hole(geo):
    """600 by 100 mm, with a hole of 40 mm."""
    corners = [geo.addPoint(x, y, 0, 40) for x, y in ((0, -50), (600, -50), (600, 50), (0, 50))]
    center, *rim = (
        geo.addPoint(300 + x, y, 0, 7) for x, y in ((0, 0), (20, 0), (0, 20), (-20, 0), (0, -20))
    )
    sides = enumerate(("bottom", "right", "top", "left"))
    return [
        {name: [geo.addLine(corners[k], corners[(k + 1) % 4])] for k, name in sides},
        {"hole": [geo.addCircleArc(rim[k], center, rim[(k + 1) % 4]) for k in range(4)]},
    ]


def write_mesh(draw, version, order):
    gmsh.model.add(draw.__name__)
    geo = gmsh.model.geo
    loops = draw(geo)
    rings = [geo.addCurveLoop([c for curves in loop.values() for c in curves]) for loop in loops]
    surface = geo.addPlaneSurface(rings)
    geo.synchronize()
    gmsh.model.addPhysicalGroup(2, [surface], name="plate")
    for loop in loops:
        for name, curves in loop.items():
            gmsh.model.addPhysicalGroup(1, curves, name=name)
    gmsh.model.mesh.generate(2)
    gmsh.model.mesh.setOrder(order)
    gmsh.option.setNumber("Mesh.MshFileVersion", version)
    gmsh.write(str(FOLDER / f"{draw.__name__}.msh"))


if __name__ == "__main__":
    servo_arm_drawing()
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    write_mesh(elliptic_membrane, version=4.1, order=2)
    write_mesh(strip_with_hole, version=2.2, order=1)
    gmsh.finalize()
