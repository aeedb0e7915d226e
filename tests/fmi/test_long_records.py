"""A record too long for memory, and a CSV written in pieces, hold what short ones do."""

import errno
import pickle
import tempfile

import numpy as np
import pandas as pd
import pytest
from hosts import EXAMPLES

import evapfmu
from evapfmu.fmi import recording
from evapfmu.report.output import ROWS_AT_ONCE, csv_pieces


def leave_no_room(monkeypatch):
    monkeypatch.setattr(recording, "BLOCK_BYTES", 5000)
    monkeypatch.setattr(recording, "MOST_BYTES_IN_MEMORY", 10_000)


@pytest.mark.parametrize(
    ("example", "duration"),
    [("hotel_spa", "100 d"), ("outdoor_lido", "200 d"), ("fuel_blackout", "30 d"), ("channel_cooling_canal", "2 d")],
)
def test_a_record_in_a_file_gives_the_same_results(example, duration, tmp_path, monkeypatch):
    def run(folder):
        result = evapfmu.run(EXAMPLES / f"{example}.toml", overrides={"duration": duration})
        return result.record.values, [path.read_bytes() for path in evapfmu.write_results(result, tmp_path / folder)]

    in_memory, files = run("memory")
    leave_no_room(monkeypatch)
    stored, other_files = run("file")
    assert isinstance(in_memory, dict) and not isinstance(stored, dict)
    assert other_files == files
    np.testing.assert_equal(pickle.loads(pickle.dumps(stored)), in_memory)


def test_a_full_temporary_folder_is_named(monkeypatch):
    def full(**_):
        raise OSError(errno.ENOSPC, "No space left on device")

    leave_no_room(monkeypatch)
    monkeypatch.setattr(tempfile, "TemporaryFile", full)
    with pytest.raises(evapfmu.SolverError, match="No space left.*TMPDIR"):
        evapfmu.run(spread=False)


@pytest.mark.parametrize("extra", [{}, {"text": "The end"}, {"flag": True}])
def test_a_csv_in_pieces_is_what_pandas_writes_whole(extra):
    rows, random = 3 * ROWS_AT_ONCE + 1, np.random.default_rng(0)
    numbers = random.normal(size=rows) * 10.0 ** random.integers(-20, 20, rows)
    numbers[[ROWS_AT_ONCE + 1, ROWS_AT_ONCE + 2, 2 * ROWS_AT_ONCE + 5]] = -0.0, np.inf, np.nan
    times = np.datetime64("2025-01-01T00:00:01") + np.arange(rows) * np.timedelta64(1, "m")
    table = pd.DataFrame({"Time": times, "number": numbers, "count": np.arange(rows), **extra})
    pieces = list(csv_pieces(table))
    assert len(pieces) == 4
    assert "".join(pieces) == table.to_csv(index=False, float_format="%.9g", lineterminator="\n")
