"""Tables as they come: workbooks, archives, DataFrames, code pages, stamps, and the rows that are not data."""

import gzip
import io
import tracemalloc
import zipfile
from datetime import UTC, datetime, time, timedelta, timezone
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evapfmu import InputError, units
from evapfmu.inputs.archives import members
from evapfmu.inputs.column_map import ColumnMap
from evapfmu.inputs.tables import content_table, parse_table, read_table
from evapfmu.variables import Variable

NAMES = ("time", "date", "year", "power", "source", "humidity")
POWER = Variable(None, units.WATT, "power", usual=(1e3, 1e8))
PLAIN = "time,power [kW]\n2026-03-01 07:30,1.5\n2026-03-02 07:30,2.5\n"


def table_of(text, columns=None):
    return parse_table(text, Path("t.csv"), NAMES, columns)


def power(table):
    return table.converted(table.need("power"), POWER).tolist()


def minutes(times):
    return [str(time)[:16] for time in times]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize(
    ("cell", "written", "offset"),
    [
        ("2026-03-14 18:30", "2026-03-14T18:30", None),
        ("2026/3/14 6:30 PM", "2026-03-14T18:30", None),
        ("14.03.26 18:30:00", "2026-03-14T18:30", None),
        ("Sat, 14 Mar 2026 18:30:00 GMT", "2026-03-14T18:30", 0),
        ("March 14th, 2026 12:05 am", "2026-03-14T00:05", None),
        ("Sa, 14. März 2026 18:30 Uhr", "2026-03-14T18:30", None),
        ("14-Mar-26", "2026-03-14T00:00", None),
        ("3/14/2026 18:30", "2026-03-14T18:30", None),
        ("2026年3月14日 18:30", "2026-03-14T18:30", None),
        ("2026-03-14 24:00", "2026-03-15T00:00", None),
        ("2026-03-14T18:30Z", "2026-03-14T18:30", 0),
        ("2026-03-14 18:30 UTC", "2026-03-14T18:30", 0),
        ("2026-03-14 18:30:00.000+05:30", "2026-03-14T18:30", 5.5),
        ("2026-03-14T07:00-08:00", "2026-03-14T07:00", -8),
        ("2026-03-14 07:00:00-08:00", "2026-03-14T07:00", -8),
        ("2026-03-14 18:30-08:00", "2026-03-14T18:30", -8),
        ("2026-03-14 07:00 -0800", "2026-03-14T07:00", -8),
        ("3/14/2026 7:00:00 AM -08:00", "2026-03-14T07:00", -8),
        ("2026-03-14 07:00:00-08", "2026-03-14T07:00", -8),
        ("2026-03-14 07:00 UTC-08:00", "2026-03-14T07:00", -8),
        ("2026-03-14 18:30 CEST", "2026-03-14T18:30", 2),
        ("20260314", "2026-03-14T00:00", None),
        ("2026031418", "2026-03-14T18:00", None),
        ("202603141830", "2026-03-14T18:30", None),
        ("2026031418.0", "2026-03-14T18:00", None),
        ("202603141830.00", "2026-03-14T18:30", None),
        ("20260314.0", "2026-03-14T00:00", None),
        ("20260314:0010", "2026-03-14T00:10", None),
        ("20260314T183000Z", "2026-03-14T18:30", 0),
        ("1000000000", "2001-09-09T01:46", 0),
        ("1000000000000", "2001-09-09T01:46", 0),
        ("36526.75", "2000-01-01T18:00", None),
    ],
)
def test_a_stamp_keeps_its_offset(cell, written, offset):
    stamps = table_of(f"time;power\n{cell};1").stamps()
    assert minutes(stamps.times) == [written]
    assert (None if stamps.offsets is None else stamps.offsets[0] / 3600) == offset


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["2026-02-30"], "line 2.*no such date"),
        (["2026-01-01 10:00", "2026-01-01 25:00"], "line 3.*no such date or time"),
        (["2026-01-01", "soon"], "line 3.*not a date"),
        (["2026-01-05 9-10"], "not a date"),
        (["2026-01-05 0900-1000"], "not a date"),
        (["01/02/2026"], "day or the month first"),
        (["2026-01-01 10:00Z", "2026-01-01 11:00"], "line 3.*offset"),
        (["2026-01-05 09:00-10:00", "2026-01-06 09:00-10:00"], "span of time or have an offset"),
    ],
)
def test_a_doubtful_stamp_is_refused(cells, cause):
    with pytest.raises(InputError, match=cause):
        table_of("time;power\n" + "".join(f"{cell};1\n" for cell in cells)).stamps()


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.lists(st.datetimes(datetime(1971, 1, 1), datetime(2060, 1, 1)), min_size=1, max_size=20),
    st.sampled_from(["%Y-%m-%d %H:%M", "%d.%m.%y %H:%M:%S", "%b %d, %Y %I:%M %p", "%Y%m%d%H%M", "%A %d %B %Y %H:%M"]),
)
def test_what_strftime_writes_is_read_back(moments, form):
    table = table_of("time;power\n" + "".join(f"{moment.strftime(form)};1\n" for moment in moments))
    assert minutes(table.times()) == [moment.isoformat()[:16] for moment in moments]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("time\n2025-10-26T02:30+02:00\n2025-10-26T02:30+01:00", None),
        ("time (UTC)\n2025-10-26 00:30\n2025-10-26 01:30", None),
        ('"Date Time, GMT-05:00",x\n10/25/25 07:30:00 PM,1\n10/25/25 08:30:00 PM,1', {"time": "Date Time"}),
        ("Zeit\n26.10.2025 02:30\n26.10.2025 02:30", {"time": "Zeit [Europe/Berlin]"}),
        ("Zeit\n26.10.2025 02:30\n26.10.2025 03:30", {"time": "Zeit [UTC+2]"}),
    ],
)
def test_stamps_move_to_the_sites_clock(text, columns):
    assert minutes(table_of(text, columns).stamps().on_clock(1)) == ["2025-10-26T01:30", "2025-10-26T02:30"]


@pytest.mark.parametrize(
    "text",
    [
        "time\n2026-01-05 09:00-10:00\n2026-01-05 14:00-15:30",
        "time\n2026-01-05 9:00 to 10:00\n2026-01-05 2:00 pm – 3:30 pm",
        "date,hour\n2026-01-05,9-10\n2026-01-05,2-3:30 pm",
        "date,time\n2026-01-05,09:00-10:00\n2026-01-05,14:00-15:30",
    ],
)
def test_a_span_after_a_date_is_not_a_zone(text):
    stamps = table_of(text).stamps(spans=True)
    assert stamps.offsets is None
    assert minutes(stamps.times) == ["2026-01-05T09:00", "2026-01-05T14:00"]
    assert minutes(stamps.ends) == ["2026-01-05T10:00", "2026-01-05T15:30"]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Datum;Zeit\n13.01.2025;07:00", {"date": "Datum", "time": "Zeit"}),
        ("Datum;Zeit\n13.01.2025;07:00", {"time": ["Datum", "Zeit"]}),
        ("Datum;Zeit\n13.01.2025;07:00", {"time": {"date": "Datum", "time": "Zeit"}}),
        ("Datum;time\n13.01.2025;07:00", {"date": "Datum"}),
        ("date,time\n2025-01-13 00:00:00,0700", None),
        ("date,hour\n2025-01-13,7", None),
        ("date,time\n45670,0.2916666667", None),
        ("Year,Month,Day,Hour,Minute\n2025,1,13,7,0", None),
        ("year,month,day,time\n2025,1,13,07:00", None),
        ("J,M,T,S\n2025,1,13,7", {"time": ["J", "M", "T", "S"]}),
        ("date,hour\n2025-01-13 07:00,7", None),
        ("Stamp,year,month,day\n2025011307,2025,1,13", {"time": "Stamp"}),
        (",power\n2025-01-13 07:00,1", None),
        ("time\n25/01/13 07:00", ColumnMap.of(date_order="ymd")),
    ],
)
def test_a_time_may_stand_in_several_columns(text, columns):
    assert minutes(table_of(text, columns).times()) == ["2025-01-13T07:00"]


def test_a_mapping_names_a_header_and_its_unit():
    text = "time,power,P (el),Leistung [kW]\n2026-01-01,1,2,3"
    assert power(table_of(text, {"power": "P (el) [MW]"})) == [2e6]
    assert power(table_of(text, {"Power": "leistung"})) == [3e3]
    assert power(table_of(text, {"power": "[kW]"})) == [1e3]
    for columns, cause in (({"powr": "x"}, "Did you mean 'power'"), ({"power": "x"}, "no column 'x'")):
        with pytest.raises(InputError, match=cause):
            power(table_of(text, columns))


def test_two_columns_for_one_meaning_are_a_question():
    text = "time,power,heat\n2026-01-01,1,2"
    with pytest.raises(InputError, match="'power' and 'heat' both give power"):
        table_of(text).find("power", "heat")
    assert table_of(text, {"power": "heat"}).find("power", "heat") == 2


def test_a_table_says_what_was_made_of_it():
    table = content_table("time;power;Straße\n13.01.2026;3,9;a\n".encode("cp1252"), Path("t.csv"), NAMES)
    power(table), table.times()
    reading = table.reading()
    assert reading.format == "CSV with semicolons and decimal commas, in Windows-1252"
    assert [(use.meaning, use.unit, use.assumed) for use in reading.used] == [
        ("time", "day first", False),
        ("power", "W", True),
    ]
    assert reading.left_out == ("Straße",)
    assert "column 'power'" in reading.warnings[0]


def test_a_workbook_keeps_dates_durations_and_per_cent():
    rows = [
        ["Readings"],
        [],
        [None, "date", "time", "power [kW]", "humidity", "run"],
        [None, datetime(2026, 3, 1), time(7, 30), 1.234, 0.55, timedelta(hours=36), "a remark"],
        [None, datetime(2026, 3, 2), time(0, 0), "2,5", 0.6],
        [None, "Total", None, 3.734],
    ]
    book = workbook(Notes=[["date", "of the visit"]], Data=rows)
    book["Data"]["E4"].number_format = book["Data"]["E5"].number_format = "0%"
    table = content_table(saved(book), Path("t.xlsx"), NAMES)
    assert minutes(table.times()) == ["2026-03-01T07:30", "2026-03-02T00:00"]
    assert power(table) == [1234, 2500]
    assert table.converted(4, Variable(None, units.HUMIDITY, "")) == pytest.approx([0.55, 0.6])
    assert table.cells(5)[0] == "36:00:00"
    assert "sheet 'Data'" in table.reading().format and "line 6" in table.notes[0]


def test_two_sheets_with_the_table_are_a_question():
    content = saved(workbook(A=[["time", "power"], [1, 2]], B=[["time", "power"], [1, 3]]))
    with pytest.raises(InputError, match="'A' and 'B'"):
        content_table(content, Path("t.xlsx"), NAMES)
    assert power(content_table(content, Path("t.xlsx"), NAMES, ColumnMap.of(sheet="b"))) == [3]


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(PLAIN.encode()),
        zipped({"a/t.csv": PLAIN, "README.txt": "About these data", "__MACOSX/._t.csv": "x", "p.png": b"\x89\0\0"}),
        zipped({"t.xlsx": saved(workbook(A=[line.split(",") for line in PLAIN.splitlines()]))}),
    ],
    ids=["gzip", "zip", "zipped workbook"],
)
def test_an_archive_is_unpacked(content):
    assert power(content_table(content, Path("t.zip"), NAMES)) == [1500, 2500]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"a.csv": PLAIN, "b.csv": PLAIN}), "'a.csv' and 'b.csv'"),
        (zipped({"a.csv": PLAIN})[:-30], "cut off"),
        (gzip.compress(PLAIN.encode())[:-12], "cut off"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "Save it as .xlsx or CSV"),
        (zipped({"mimetype": "x", "content.xml": "x"}), "Save it as .xlsx or CSV"),
        (zipped({"xl/workbook.xml": "x"}), "cannot be read as a workbook"),
    ],
    ids=["two tables", "cut zip", "cut gzip", "xls", "ods", "broken xlsx"],
)
def test_an_unreadable_file_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        content_table(content, Path("t.zip"), NAMES)


def test_unpacking_stops_at_its_limit():
    (member,) = members(gzip.compress(bytes(1_000_001)), Path("t.gz"))
    with pytest.raises(InputError, match="limit of 1 MB when it is unpacked"):
        member.read(1)


def test_a_frame_keeps_its_index_and_zone():
    index = pd.date_range("2025-03-30 01:00", periods=2, freq="h", tz="Europe/Berlin")
    table = read_table(pd.DataFrame({"power [kW]": np.float32([0.1, np.nan])}, index), NAMES)
    assert minutes(table.stamps().on_clock(0)) == ["2025-03-30T00:00", "2025-03-30T01:00"]
    np.testing.assert_equal(power(table), [100, np.nan])
    mixed = [datetime(2025, 1, 1, tzinfo=UTC), datetime(2025, 1, 1, 3, tzinfo=timezone(timedelta(hours=2)))]
    assert minutes(read_table(pd.DataFrame({"time": mixed}), NAMES).times()) == ["2025-01-01T00:00", "2025-01-01T01:00"]


def test_a_frame_keeps_its_pint_units():
    pytest.importorskip("pint_pandas")
    frame = pd.DataFrame({"power": pd.Series([1.5], dtype="pint[MW]"), "t": pd.Series([86.0], dtype="pint[degF]")})
    for source in (frame, frame.pint.dequantify()):
        table = read_table(source, NAMES)
        assert power(table) == [1.5e6]
        assert table.converted(1, Variable(None, units.TEMPERATURE, "")) == pytest.approx([303.15])


def test_a_logger_may_have_several_rows_under_its_header():
    text = '"TOA5","Pool"\n"TIMESTAMP","RECORD","power"\n"TS","RN","kW"\n"","","Avg"\n"2025-01-13 01:00:00",0,5.5\n'
    table = table_of(text)
    assert power(table) == [5500] and minutes(table.times()) == ["2025-01-13T01:00"]
    assert table.subheaders[1] == ["", "", "Avg"]


@pytest.mark.parametrize("first", ['"Jul 20, 2026",', "Rig A,NA", "Mon 20 Jul 2026,", "Easter,", "Dec 25,"])
def test_a_first_row_of_data_is_not_taken_for_units(first):
    table = table_of(f"source,power\n{first}\nx,2\ny,3")
    assert len(table) == 3 and table.header == ["source", "power"]


@pytest.mark.parametrize(
    ("rows", "kept", "note"),
    [
        ("A,1,5\n#2 rig,2,5\n#3,4,5", [1, 2, 4], "lines 3, 4: read as data"),
        ("A,1,5\n#A,2,5\nB,4,5", [1, 4], "line 3: left out as a comment"),
        ("7,1,5\n#8,2,5\n9,4,5", [1, 4], "line 3: left out as a comment"),
        ("# a remark, with a comma\nA,1,5\n# more\nB,4,5", [1, 4], None),
        ("A,1,5\nB,4,5\nTotal,5,10", [1, 4], "line 4: left out"),
        ("A,1,5\nB,4,5\nMittelwert:,2.5,5\nMax,4,5", [1, 4], "lines 4, 5: left out"),
        ("A,1,5\nB,4,5\n,2.5,5", [1, 4], "sums or means"),
        ("2026-01-01,1,5\nTotal January,1,5\n2026-02-01,4,5", [1, 4], "line 3: left out"),
        ("# 1 rig,1,5\n# 2 rig,4,5", [1, 4], "read as data"),
        ("1,1,5\n2,2,7\n6,6,12\n3,3,8", [1, 2, 6], "sums or means"),
        ("Max,1,5\nMean flow rig,4,5\nC,2.5,5", [1, 4, 2.5], None),
    ],
)
def test_comments_and_totals_are_told_from_data(rows, kept, note):
    table = table_of(f"source,power,humidity\n{rows}")
    assert power(table) == kept
    assert note in table.notes[0] if note else not table.notes


@pytest.mark.parametrize(
    ("encoding", "names", "readable"),
    [
        (
            "cp1252",
            ["Müller", "Größe à 20 °C", "Åsa", "ação", "Œuvre – “x”", "µ ± 2 m³/h", "¿Qué?", "£ 5", "Jää"],
            True,
        ),
        ("cp1251", ["Иванов", "Стенд 2", "Опыт №3"], True),
        ("cp1250", ["Łódź", "Wrocław"], True),
        ("gbk", ["实验一", "张伟"], True),
        ("cp949", ["실험 장치", "김철수"], True),
        ("cp932", ["実験データ", "田中"], True),
        ("cp1251", ["Ян"], False),
        ("gbk", ["北京"], False),
        ("cp949", ["서울"], False),
        ("cp1253", ["Αθήνα", "Πείραμα"], False),
        ("koi8-r", ["Иванов", "Стенд"], False),
    ],
)
def test_names_are_read_or_refused_but_never_garbled(encoding, names, readable):
    for some in [names, *([name] for name in names)]:
        content = ("source,power\n" + "".join(f"{name},1\n" for name in some)).encode(encoding)
        table = content_table(content, Path("t.csv"), NAMES)
        assert power(table) == [1] * len(some)
        try:
            assert table.labels(0) == some
        except InputError as error:
            assert "UTF-8" in str(error) and encoding != "cp1252" and not (readable and some is names)


def test_a_long_table_takes_a_few_times_its_size():
    times = np.datetime64("2025-01-01T00:00") + np.arange(60_000)
    content = "\n".join(["time,power" + ",x" * 10, *(f"{time}" + ",12.5" * 11 for time in times)]).encode()
    tracemalloc.start()
    table = content_table(content, Path("t.csv"), NAMES)
    assert (table.times() == times).all() and table.numbers(1).sum() == 12.5 * len(times)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5 * len(content)
