import csv
import io
import random

import openpyxl
import pytest
from batch.mishaps import STRIP
from builders import CASES

from structcheck.batch.entries import Source, of_variants
from structcheck.batch.variants import read_variants
from structcheck.errors import CaseError

PLAIN = "name,plate.thickness [mm],material\nDünn,12.5,S355\nsame,,\ninch,1 in,\n"
MEANT = [
    ("Dünn", {"plate.thickness": "12.5 mm", "material": "S355"}),
    ("same", {}),
    ("inch", {"plate.thickness": "1 in"}),
]


def table_of(content):
    content = content.encode() if isinstance(content, str) else content
    return read_variants(content, "v.csv", ("name", "plate", "material", "loads"))


def read(content):
    table = table_of(content)
    return [(variant.name, table.changes(variant)) for variant in table]


def workbook(*sheets, merged=()):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN.replace(",", "\t").encode("utf-16-le"),
        PLAIN.replace(",", ";").replace("\n", "\r\n").encode("cp1252"),
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",12.5,", "\t12.5\t"),
        PLAIN.replace("[mm]", "(mm)").replace("name", "Name"),
        PLAIN.replace(",", " ,\u00a0"),
        PLAIN.replace("\n", ",\n\n,,,\n"),
        PLAIN.replace(" [mm],material", ",material\n,mm,-"),
        f"```csv\n{PLAIN}# the end\n```",
        "sep=;\n" + PLAIN.replace(",", ";"),
        "Arm study; thicknesses, 2nd try\nName,A. Engineer\n\n" + PLAIN,
        ",name,plate.thickness [mm],material\n0,Dünn,12.5,S355\n1,same,,\n2,inch,1 in,\n",
        "plate.thickness [mm],notes,name,material\n12.5,x,Dünn,S355\n,y,same\n1 in,,inch\n",
        workbook(
            [["Read me first"]],
            [
                [None, "Study"],
                [],
                [None, "name", "plate.thickness [mm]", "material"],
                [None, "Dünn", 12.5, "S355"],
                [None, "same"],
                [None, "inch", " 1 in "],
            ],
        ),
    ],
    ids=range(17),
)
def test_a_table_is_the_same_however_it_was_saved(content):
    assert read(content) == MEANT


def test_a_merged_cell_serves_every_cell_that_it_covers():
    rows = [
        ["Study"],
        ["name", "material", "plate.holes.0.diameter", "plate.holes.1.diameter"],
        [None, None, "mm", "mm"],
        ["a", "S235", 30],
        ["b", None, 20],
        ["c"],
    ]
    content = workbook(rows, merged=("A1:D1", "A2:A3", "B2:B3", "B4:B5", "C4:D4", "A6:D6"))
    assert [[*changes.values()] for _, changes in read(content)] == [
        ["S235", "30 mm", "30 mm"],
        ["S235", "20 mm"],
        [],
    ]


def test_any_name_survives_any_delimiter():
    rng = random.Random(7)
    for _ in range(60):
        names = ["".join(rng.choices("ab,;|\"'=<é", k=6)) for _ in range(4)]
        stream = io.StringIO()
        rows = [["name", "loads.0.mass [kg]"], *zip(names, range(4), strict=True)]
        csv.writer(stream, delimiter=rng.choice(",;\t")).writerows(rows)
        assert read(stream.getvalue()) == [
            (name, {"loads.0.mass": f"{k} kg"}) for k, name in enumerate(names)
        ]


def test_the_unit_of_the_header_serves_each_number_of_a_list():
    assert read("name;plate.holes.0.at [cm]\na;[30, '5 mm']") == [
        ("a", {"plate.holes.0.at": ["30 cm", "5 mm"]})
    ]


def test_other_decimal_commas_settle_one_with_three_digits():
    found = read("name;plate.thickness [mm]\na;12,5\nb;12,125")
    assert [changes["plate.thickness"] for _, changes in found] == ["12,5 mm", "12.125 mm"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("name;loads.0.mass [kg]\nbad;1.400\ngood;12,5", "may group thousands"),
        ("name;loads.0.mass [kg]\nbad;1.400\ngood;900", "may group thousands"),
        ("name,plate.thickness\nbad,12,5\ngood,12", "more cells than the header"),
        ("name,plate.thickness,material\nbad,12,5,\ngood,12,", "more cells than the header"),
        ("name;plate.thickness\nbad,12\ngood;12", "is a single cell"),
        (workbook([["name", "plate.thickness"], ["bad", "#DIV/0!"], ["good", 1]]), "#DIV/0!"),
        (workbook([["name", "plate.thickness"], ["bad", "=2*6"], ["good", 1]]), "formula"),
    ],
    ids=range(7),
)
def test_a_doubtful_cell_costs_its_row_alone(content, words):
    table = table_of(content)
    bad, good = table
    with pytest.raises(CaseError, match=words):
        table.changes(bad)
    assert len(table.changes(good)) == 1


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "has no header"),
        ("a,b\n1,2", "has no header"),
        ("name,plate.thickness\n", "no variants"),
        ("name,plate.thickness,Plate.Thickness [mm]\na,1,2", "given twice"),
        ("name,plate.thickness [mmm]\na,1", "not a known unit"),
        ("name,,plate.thickness\na,7,1", "has no header"),
        ('name,plate.thickness\n"a,1\nb,2\n', "never closed"),
        (workbook([["name", "material"], ["a", "b"]])[:900], "not a readable XLSX"),
        (workbook([["name", "material"], *[[]] * 999, {"XFD": 1}]), "spans more than"),
    ],
    ids=range(9),
)
def test_a_table_that_cannot_be_trusted_is_refused(content, words):
    with pytest.raises(CaseError, match=f"^v.csv: .*{words}"):
        read(content)


@pytest.mark.parametrize(
    ("case", "title", "words"),
    [
        ("servo_arm", "plate.thicknes [mm]", "did you mean thickness"),
        ("servo_arm", "plat.thickness", "did you mean plate"),
        ("servo_arm", "plate.holes.3.diameter", "count from 0 to 2"),
        ("servo_arm", "plate.holes.0.diametre", "did you mean diameter"),
        ("servo_arm", "plate.thickness [kg]", "a length belongs here"),
        ("servo_arm", "plate.thickness.value", "single value"),
        ("lift_table", "arms.c.section.height [mm]", "unknown arm"),
    ],
)
def test_a_wrong_header_is_refused_once(case, title, words):
    table = f"name,material,{title}\na,S355,\nb,,20\nc,,21".encode()
    with pytest.raises(CaseError, match=words) as refusal:
        of_variants(Source.read(CASES / f"{case}.toml"), table, "v.csv")
    assert (refusal.value.file, refusal.value.key) == ("v.csv", f'column "{title}"')


@pytest.mark.parametrize(
    "table",
    [
        "name,plate.holes.1.shape,plate.holes.1.length\na,slot,60",
        "name,limits.stress\na,banana",
        "name,material\na,unobtainium",
        "name,plate.thickness\na,-1",
    ],
)
def test_a_right_header_is_not_blamed_for_its_values(table):
    assert of_variants(Source.read(CASES / "servo_arm.toml"), table.encode(), "v.csv").count == 1


def test_too_many_variants_and_an_unknown_report_are_refused():
    base, table = Source.parse("s.toml", STRIP.encode(), None), PLAIN.encode()
    with pytest.raises(CaseError, match="limit of 2 variants"):
        of_variants(base, table, "v.csv", most=2)
    with pytest.raises(CaseError, match='no variant "thick"'):
        of_variants(base, table, "v.csv", ["thick"])
