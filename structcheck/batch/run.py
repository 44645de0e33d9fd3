"""Running a batch: solve what is missing, and write the summaries."""

import json
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from dataclasses import dataclass, replace
from importlib import import_module
from itertools import islice
from pathlib import Path
from threading import Thread

from structcheck.batch import folders
from structcheck.batch.entries import Batch, Entry
from structcheck.batch.parcel import Parcel, unpacked
from structcheck.batch.summaries import junit_xml, summary_csv
from structcheck.batch.workers import Runner, WorkerError
from structcheck.errors import CaseError, SetupError
from structcheck.outputs import render_files, write_files
from structcheck.report.rows import Overview, Row, error_row, result_row
from structcheck.studies.findings import Progress, silent
from structcheck.verification.run import verify_case

AHEAD = 3  # cases handed out for each worker: enough to keep it busy, few enough for flat memory


@dataclass(frozen=True)
class _Slot:
    """An entry, its place in the summary, and its folder."""

    index: int
    entry: Entry
    folder: Path


def solve(order: tuple[Parcel, bool], progress: Progress) -> dict[str, bytes]:
    """In a worker: the files of a case, with or without its report."""
    parcel, report = order
    with unpacked(parcel) as case:
        files = render_files(verify_case(case, progress), ["html"] * report, progress)
    return {
        name: content.encode(errors="replace") if isinstance(content, str) else content
        for name, content in files.items()
    }


def run_batch(batch: Batch, out: Path, runner: Runner, progress: Progress = silent) -> Overview:
    # A run that is cut short must not leave the summary of an earlier one for a CI to read.
    folders.clear(out, folders.SUMMARIES)
    names, finished = folders.FolderNames(), {}
    slots = (
        _Slot(index, entry, out / names.new(entry.name))
        for index, entry in enumerate(batch.entries())
    )
    progress("cases", 0, batch.count)
    for index, row in _finish(slots, runner, batch.validation):
        finished[index] = row
        progress("cases", len(finished), batch.count)
    rows = [finished[index] for index in range(len(finished))]
    # The page needs matplotlib, which can load while a worker draws the report.
    loading = Thread(target=import_module, args=("structcheck.report.index",))
    loading.start()
    if not batch.validation:
        progress("report of the lightest", len(rows), batch.count)
        # It is solved again for its report, and a drawing may have been edited meanwhile.
        reported = set()
        while (best := _lightest_pass(rows)) is not None and best not in reported:
            rows[best] = _reported(batch, best, rows[best], out, runner)
            reported.add(best)
        if best is not None:
            rows[best] = replace(rows[best], lightest=True)
    overview = Overview(batch.title, rows, batch.columns, batch.validation, batch.note)
    loading.join()
    from structcheck.report.index import render_index

    contents = (summary_csv(overview), junit_xml(overview), render_index(overview))
    write_files(out, dict(zip(folders.SUMMARIES, contents, strict=True)))
    return overview


def _lightest_pass(rows: list[Row]) -> int | None:
    passes = [
        (row.mass_kg, row.utilization, index)
        for index, row in enumerate(rows)
        if row.verdict == "pass" and row.mass_kg
    ]
    return min(passes)[2] if passes else None


def _reported(batch: Batch, index: int, row: Row, out: Path, runner: Runner) -> Row:
    """The row with its report. Its verdict stands even if the report cannot be drawn."""
    if row.report:
        return row
    entry = replace(next(islice(batch.entries(), index, None)), report=True)
    ((_, again),) = _finish([_Slot(index, entry, out / row.folder)], runner, batch.validation)
    if again.verdict == "error":
        return replace(row, message=f"There is no report: {again.message}")
    return again


def _finish(slots: Iterable[_Slot], runner: Runner, validation: bool) -> Iterator[tuple[int, Row]]:
    """The row of each slot, in the order in which they end."""
    running: dict[Future[dict[str, bytes]], tuple[_Slot, str]] = {}

    def row_of(slot: _Slot, outcome: dict[str, bytes] | Exception) -> tuple[int, Row]:
        if isinstance(outcome, Exception):
            row = error_row(str(outcome), bad_input=isinstance(outcome, CaseError))
        else:
            row = result_row(json.loads(outcome[folders.RESULT]), validation=validation)
            row = replace(row, report=folders.REPORT in outcome)
        return slot.index, replace(
            row, name=slot.entry.name, folder=slot.folder.name, cells=slot.entry.cells
        )

    def collect(most: int) -> Iterator[tuple[int, Row]]:
        while len(running) > most:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                (slot, key), outcome = running.pop(future), _outcome(future)
                if not isinstance(outcome, Exception):
                    folders.save(slot.folder, key, outcome)
                yield row_of(slot, outcome)

    for slot in slots:
        try:
            parcel = slot.entry.parcel()
        except CaseError as error:
            folders.clear(slot.folder)
            yield row_of(slot, error)
            continue
        key = parcel.key
        saved = folders.load(slot.folder, key)
        if (folders.REPORT if slot.entry.report else folders.RESULT) in saved:
            yield row_of(slot, saved)
            continue
        if not saved:
            folders.clear(slot.folder)
        running[runner.submit(solve, (parcel, slot.entry.report))] = slot, key
        yield from collect(AHEAD * runner.size)
    yield from collect(0)


def _outcome(future: Future[dict[str, bytes]]) -> dict[str, bytes] | Exception:
    try:
        return future.result()
    except SetupError:  # it would be the same in every row
        raise
    except CancelledError:
        raise SetupError(
            "The connection to the scheduler was lost. Run the same command again to finish."
        ) from None
    except (CaseError, WorkerError) as error:
        return error
    except Exception as error:  # of the cluster, as when a case has killed several of its workers
        return WorkerError(f"{type(error).__name__}: {error}")
