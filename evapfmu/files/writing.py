"""Writing a set of files so that a locked file, a full disk, an interrupt or a second writer never leaves a mixture."""

import errno
import os
import secrets
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from itertools import count, takewhile
from pathlib import Path

from evapfmu.errors import InputError
from evapfmu.files.guard import check_removing, check_writing, is_input, note
from evapfmu.files.interrupts import uninterrupted, unwinding

Content = bytes | str | Iterable[bytes | str]
"""Of a file: whole, or in pieces so that a large one is never in memory."""

IN_USE = "It may be open in another program, such as Excel, or you may not be allowed to write there."
LIKELY_CAUSES: dict[int | None, str] = {
    errno.EACCES: IN_USE,
    errno.EPERM: IN_USE,
    errno.EBUSY: IN_USE,
    errno.ENOSPC: "The disk is full.",
    errno.EDQUOT: "Your quota on that disk is used up.",
}


@contextmanager
def _error_context(verb: str, path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = IN_USE if isinstance(error, PermissionError) else LIKELY_CAUSES.get(error.errno, "")
        sentences = (f"Cannot {verb} {path}: {str(error.strerror or error).rstrip('.')}.", cause)
        raise InputError(" ".join(filter(None, sentences))) from None


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Keep two writers from leaving a mixture of their files, where the system can lock a folder."""
    with ExitStack() as cleanup:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                cleanup.callback(os.close, descriptor := os.open(folder, os.O_RDONLY))
                fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield


def _hidden(path: Path, suffix: str) -> Path:
    return path.with_name(f".{path.name[:50]}.{secrets.token_hex(4)}.{suffix}")


def _discard(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            else:
                path.unlink()


def _linked(path: Path, backup: Path) -> bool:
    """A second name keeps a file in place until it is replaced. Windows could not delete that of an open file."""
    if sys.platform != "win32":
        with suppress(OSError, NotImplementedError):
            os.link(path, backup, follow_symlinks=False)
            return True
    return False


def _put_back(backups: Mapping[Path, Path]) -> None:
    stranded = []
    for path, backup in backups.items():
        try:
            if os.path.lexists(backup):
                if not (os.path.lexists(path) and os.path.samestat(path.lstat(), backup.lstat())):
                    backup.replace(path)
                _discard([backup])
        except OSError:
            stranded.append(f"the earlier {path} is now {backup}")
    if stranded:
        raise InputError(f"A write failed, and could not be undone: {'; '.join(stranded)}.")


def _name_for_leftover(path: Path) -> Path:
    names = (path.with_name(f"earlier-{f'{number}-' if number > 1 else ''}{path.name}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _note_leftover(path: Path, name: Path) -> None:
    note(f"{path} was left by an earlier run, and is now called {name.name}.")


def _move_in(drafts: Mapping[Path, Path], leftovers: Iterable[Path]) -> None:
    """Each step is entered before it is taken, so that it is undone wherever an exception comes."""
    new = [path for path in drafts if not os.path.lexists(path)]
    backups: dict[Path, Path] = {}
    renamed = {path: _name_for_leftover(path) for path in leftovers if os.path.lexists(path)}
    try:
        for path, name in renamed.items():
            with _error_context("rename", path):
                path.rename(name)
        for path, draft in drafts.items():
            with _error_context("write", path):
                if path not in new:
                    backups[path] = _hidden(path, "old")
                    if not _linked(path, backups[path]):
                        path.rename(backups[path])
                draft.replace(path)
    except BaseException:
        _discard(new)
        _put_back(backups | renamed)
        raise
    _discard(backups.values())
    for path, name in renamed.items():
        _note_leftover(path, name)


def _write_draft(draft: Path, content: Content) -> None:
    with draft.open("wb") as file:
        for piece in [content] if isinstance(content, bytes | str) else content:
            file.write(piece.encode() if isinstance(piece, str) else piece)
        file.flush()
        os.fsync(file.fileno())


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def write_atomically(contents: Mapping[Path, Content], leftovers: Iterable[Path] = ()) -> None:
    """Write every file beside its place, and then move all of them in, or else none.

    `leftovers` are an earlier run's files that would pass for a part of these. They are renamed, unless they were read.
    """
    check_writing(contents)
    drafts = {path: _hidden(path, "part") for path in contents if path.name}
    with unwinding(), ExitStack() as undo:
        for path, content in contents.items():
            with _error_context("write", path):
                if path.is_dir():
                    raise InputError(f"Cannot write {path}: it is a folder.")
                for folder in reversed(list(takewhile(lambda parent: not parent.exists(), path.parents))):
                    undo.callback(_remove_if_empty, folder)
                path.parent.mkdir(parents=True, exist_ok=True)
                undo.callback(_discard, [drafts[path]])
                _write_draft(drafts[path], content)
        if drafts:
            with _alone_in(path.parent), uninterrupted():
                _move_in(drafts, [leftover for leftover in leftovers if not is_input(leftover)])
        undo.pop_all()


@contextmanager
def replacing(find: Callable[[], Iterable[Path]], advice: str, *, keep_leftovers: bool) -> Iterator[None]:
    """For another program that writes in place: set aside the files and folders that `find` lists, for the block.

    If the block fails, they come back in place of what `find` lists then. Otherwise they are deleted, except that with
    `keep_leftovers` those that were not written anew are renamed. `advice` is for a user whose input is among them.
    """
    backups = {path: _hidden(path, "old") for path in find() if os.path.lexists(path)}
    check_removing(backups, advice)
    begun = False
    with unwinding():
        try:
            for path, backup in backups.items():
                with _error_context("replace", path):
                    path.rename(backup)
            begun = True
            yield
        except BaseException:
            with uninterrupted():
                _discard(set(find()) - set(backups.values()) if begun else [])
                _put_back(backups)
            raise
        with uninterrupted():
            for path, backup in backups.items():
                if keep_leftovers and not os.path.lexists(path):
                    with suppress(OSError):
                        _note_leftover(path, backup.rename(_name_for_leftover(path)))
                else:
                    _discard([backup])
