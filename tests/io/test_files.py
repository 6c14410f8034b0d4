"""Files as people save them, in and out."""

import gzip
import json
import zipfile

import openpyxl
import polars as pl
import pytest
import xlsxwriter
import xlwt
from pytest import approx
from rdkit import Chem

import vapora
from reference import quietly
from vapora import read_table
from vapora._base.units import PRESSURE, TEMPERATURE

CLEAN = "name,smiles,tb_K\néthanol,CCO,351.45\nhexane,CCCCCC,341.85\n"
GRID = [
    ["Solvents, 2026"],
    [],
    ["", "Name", "Canonical SMILES", "", "Boiling point (°C)"],
    ["", "éthanol", "CCO", "", 78.3],
    [],
    ["", "hexane", "CCCCCC", "", 68.7],
]


def check(path, **options):
    frame = quietly(read_table, path, **options)
    assert frame.width == 3
    assert frame[:, 0].to_list() == ["éthanol", "hexane"]
    assert frame["smiles"].str.strip_chars().to_list() == ["CCO", "CCCCCC"]
    assert frame["tb_K"].to_list() == approx([351.45, 341.85])


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(encoding)
            for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
        ),
        gzip.compress(CLEAN.encode()),
        *(
            text.encode()
            for text in (
                CLEAN.replace("\n", "\r\n"),
                CLEAN.replace("\n", "\r").rstrip(),
                CLEAN.replace(",", "\t"),
                CLEAN.replace(",", ";").replace(".", ","),
                "sep=|\n" + CLEAN.replace(",", "|"),
                "My solvents\n\n" + CLEAN + ",,\n\n",
                CLEAN.replace("\n", ",,\n"),
                CLEAN.replace("name,smiles,tb_K", " NAME , Smiles , TB [K] "),
                'name,"smiles","Boiling\npoint, °F"\n"éthanol","CCO","172,94"\nhexane, CCCCCC '
                ',"155,66"\n',
                "name;SMILES;b.p.\néthanol;CCO;78,3 °C\nhexane;CCCCCC;341,85 K\n",
            )
        ),
    ],
    ids=range(17),
)
def test_a_text_file_as_it_is_really_saved_reads_like_a_clean_one(tmp_path, content):
    (tmp_path / "in.csv").write_bytes(content)
    check(tmp_path / "in.csv")


def write_xlsx(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, grid in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(grid):
                sheet.write_row(r, 0, row)


def test_workbooks_and_parquet(tmp_path):
    write_xlsx(tmp_path / "in.xlsx", notes=[["Read me"]], table=GRID)
    book = xlwt.Workbook()
    sheet = book.add_sheet("table")
    for r, row in enumerate(GRID):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    book.save(tmp_path / "in.xls")
    pl.read_csv(CLEAN.encode()).write_parquet(tmp_path / "in.parquet")
    for name in ("in.xlsx", "in.xls", "in.parquet"):
        check(tmp_path / name)


def test_smi_and_sdf_keep_the_rows_that_cannot_be_read(cli, tmp_path):
    (tmp_path / "in.smi").write_text("SMILES Name\nCCO ethyl alcohol\nC1CC\tbroken\n")
    good = Chem.MolToMolBlock(Chem.MolFromSmiles("CCO"))
    (tmp_path / "in.sdf").write_text(
        f"ethyl alcohol{good}$$$$\nbroken\n\n\njunk\nM  END\n> <id>\n007\n\n$$$$\n"
    )
    for name in ("in.smi", "in.sdf"):
        rows = cli("predict", name).rows
        assert [(row["name"], row["status"]) for row in rows] == [
            ("ethyl alcohol", "ok"),
            ("broken", "failed"),
        ]
    assert rows[1]["id"] == "007"
    assert len(cli("predict", "-", stdin=(tmp_path / "in.sdf").read_bytes()).rows) == 2


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("bbbp.csv", 2050),
        ("drugs.smi", 1203),
        ("energetics.csv", 46),
        ("freesolv.csv", 642),
        ("ligands.xlsx", 235),
        ("nci.sdf", 200),
    ],
)
def test_the_real_samples_keep_every_row(cli, data, name, rows):
    result = cli("predict", data / "samples" / name).rows
    assert len(result) == rows
    assert sum(row["status"] != "failed" for row in result) > rows / 2


@pytest.mark.parametrize(
    ("text", "message", "flags"),
    [
        ("smiles,bp\nCCO,78.3\n", "--unit tb=UNIT", ["--unit", "tb=C"]),
        (
            "smiles,bp (°C),Tb/K\nCCO,78.3,351.45\n",
            "--column tb=HEADER",
            ["--column", "tb=bp (°C)"],
        ),
        (
            "Canonical SMILES,Isomeric SMILES,tb_K\nCCO,CCO,351.45\n",
            "'Canonical SMILES' and 'Isomeric SMILES'",
            ["--column", "smiles=isomeric smiles"],
        ),
        ('smiles,tb_K\nCCO,"351,450"\n', "--decimal", ["--decimal", ","]),
    ],
)
def test_what_is_ambiguous_names_the_flag_that_settles_it(cli, text, message, flags):
    assert message in cli("predict", "-", stdin=text, status=2).stderr
    assert float(cli("predict", "-", *flags, stdin=text).rows[0]["tb_K"]) == approx(351.45)


def test_two_sheets_with_tables_need_a_choice(tmp_path):
    write_xlsx(tmp_path / "in.xlsx", old=GRID, new=GRID)
    with pytest.raises(ValueError, match=r"sheets old, new; choose a sheet$"):
        read_table(tmp_path / "in.xlsx")
    check(tmp_path / "in.xlsx", sheet="new")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", b"", "is empty"),
        ("a.csv", b"x,y\n1,2\n", "no smiles column"),
        ("a.csv", b'name,smiles\n"a,CCO\nb,CC\n', "row 2: a quote is never closed"),
        ("a.csv", b"name,smiles\na,CC\n1,2-diol,OCCO\nb,CO\n", "row 3: 'OCCO' stands in column 3"),
        ("a.csv.gz", gzip.compress(CLEAN.encode())[:-9], "cut short"),
        ("a.xlsx", b"PK\x03\x04 and no more", "not a readable workbook"),
        ("a.parquet", b"PAR1 and no more", "not a readable Parquet"),
        (
            "a.xml",
            b'<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><DataReport>&b;</DataReport>',
            "entities",
        ),
    ],
    ids=range(8),
)
def test_an_unreadable_file_is_named_with_the_cause_and_leaves_no_output(
    cli, tmp_path, name, content, message
):
    (tmp_path / name).write_bytes(content)
    error = cli("predict", name, "-o", "out.csv", status=2).stderr
    assert name in error
    assert message in error
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_a_workbook_past_the_limits_is_refused(tmp_path):
    with (
        zipfile.ZipFile(
            tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as archive,
        archive.open("xl/sharedStrings.xml", "w") as part,
    ):
        for _ in range(51):
            part.write(bytes(10_000_000))
    with pytest.raises(ValueError, match="unpacks to more than 500 MB"):
        read_table(tmp_path / "bomb.xlsx")
    with xlsxwriter.Workbook(tmp_path / "sparse.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "smiles")
        sheet.write(1_000_000, 16_000, "x")
    with pytest.raises(ValueError, match="spans more than"):
        read_table(tmp_path / "sparse.xlsx")


def test_a_cell_that_is_no_number_fails_its_row_only(cli):
    rows = cli("predict", "-", stdin="smiles,tb_K\nCCO,hot\nCCO,n/a\nCCO,351.4\n").rows
    assert [row["status"] for row in rows] == ["failed", "ok", "ok"]
    assert "tb_K holds 'hot'" in rows[0]["reason"]


def test_a_quoted_cell_may_span_the_batches_of_a_long_file(tmp_path):
    (tmp_path / "long.csv").write_text(
        "smiles,note\n" + f'CCO,"{"x" * 500}\n\n{"y" * 500}"\n' * 10_000
    )
    assert read_table(tmp_path / "long.csv")["note"].str.len_chars().to_list() == [1_002] * 10_000


TRICKY = 'cas,id,status,=sum,dH,smiles\n2-03-4,007,@home,"=1+1",-42.50,CCO\n'


def test_the_inputs_columns_come_back_as_they_were_and_no_formula_is_written(cli, tmp_path):
    for name in ("out.csv", "out.xlsx", "out.parquet", "out.json"):
        cli("predict", "-", "-o", name, stdin=TRICKY)
    given = ["2-03-4", "007", "@home", "=1+1", "-42.50", "CCO"]
    header, row = (line.split(",") for line in (tmp_path / "out.csv").read_text().splitlines())
    assert header == [
        "cas",
        "id",
        "status_input",
        "'=sum",
        "dH",
        "smiles",
        "temperature_K",
        "pressure_Pa",
        "tb_K",
        "method",
        "status",
        "reason",
        "phase",
        "source",
    ]
    assert row[:6] == ["2-03-4", "007", "'@home", "'=1+1", "-42.50", "CCO"]
    assert list(pl.read_parquet(tmp_path / "out.parquet").row(0)[:6]) == given
    assert list(json.loads((tmp_path / "out.json").read_text())[0].values())[:6] == given
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active[2]
    assert [(cell.value, cell.data_type) for cell in cells[:5]] == [
        ("2-03-4", "s"),
        ("007", "s"),
        ("@home", "s"),
        ("=1+1", "s"),
        (-42.5, "n"),
    ]
    assert cells[7].value == approx(vapora.vapor_pressure("CCO", 298.15))


THERMOML = """<?xml version="1.0"?><DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">
<Compound><RegNum><nOrgNum>1</nOrgNum></RegNum><sCommonName>benzene</sCommonName></Compound>
<PureOrMixtureData><Component><RegNum><nOrgNum>1</nOrgNum></RegNum></Component>
<Property><nPropNumber>1</nPropNumber><ePropName>Vapor or sublimation pressure, kPa</ePropName>
<ePresentation>Direct value, X</ePresentation></Property>
<PhaseID><ePhase>Crystal</ePhase></PhaseID>
<Variable><nVarNumber>1</nVarNumber><VariableID><VariableType>
<eTemperature>Temperature, K</eTemperature></VariableType></VariableID></Variable>
<NumValues><VariableValue><nVarNumber>1</nVarNumber><nVarValue>270.55</nVarValue></VariableValue>
<PropertyValue><nPropNumber>1</nPropNumber><nPropValue>2.666</nPropValue>
<CombinedUncertainty><nCombExpandUncertValue>0.02</nCombExpandUncertValue></CombinedUncertainty></PropertyValue>
<PropertyValue><nPropNumber>2</nPropNumber><nPropValue>1000</nPropValue></PropertyValue></NumValues>
</PureOrMixtureData></DataReport>"""


def test_thermoml_gives_pressures_with_their_uncertainties_and_counts_the_rest(tmp_path):
    (tmp_path / "paper.xml").write_text(THERMOML)
    with pytest.warns(
        vapora.VaporaWarning, match="read 1 vapour pressures; skipped 1 values of other properties"
    ):
        frame = read_table(tmp_path / "paper.xml")
    assert frame.select("name", "temperature_K", "pressure_Pa", "uncertainty_Pa", "phase").row(
        0
    ) == ("benzene", 270.55, 2666, 10, "solid")


def test_real_thermoml_files_are_fitted_together(cli, data):
    result = cli("fit", *sorted((data / "thermoml").glob("*.xml")), "--weighted")
    assert "205 values of mixtures" in result.stderr
    assert sum(row["status"] != "failed" for row in result.rows) >= 20


@pytest.mark.parametrize(
    ("text", "si"),
    [
        ("298.15", 298.15),
        ("25C", 298.15),
        ("25 °c", 298.15),
        ("77degF", 298.15),
        ("-40F", 233.15),
        ("−40C", 233.15),
    ],
)
def test_temperatures(text, si):
    assert TEMPERATURE.parse(text) == si


@pytest.mark.parametrize(
    "text",
    [
        "101325",
        "101.325kPa",
        "0.101325 MPa",
        "1.01325bar",
        "1013.25mbar",
        "1atm",
        "760mmHg",
        "760 Torr",
        "14.695949psi",
        "101325000mPa",
    ],
)
def test_pressures(text):
    assert PRESSURE.parse(text) == approx(101_325, rel=1e-7)


def test_ranges_include_both_ends_and_step_in_their_unit():
    assert (
        TEMPERATURE.parse_range("20C:40C:10")
        == TEMPERATURE.parse_range("68:104F:18")
        == [293.15, 303.15, 313.15]
    )


@pytest.mark.parametrize(
    "text", ["", "hot", "25X", "-300C", "1e999", "25,5C", "1:2", "300:400:0", "300:400:1e-9"]
)
def test_a_bad_temperature_is_an_error(text):
    with pytest.raises(ValueError, match=r"temperature|range|step"):
        TEMPERATURE.parse_range(text)
