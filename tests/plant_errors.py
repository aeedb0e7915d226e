"""Plant sign and scale errors in the equations, one at a time, and count how many their own tests catch.

    python tests/plant_errors.py --count 40 --seed 1 [FILE ...]

The errors are drawn evenly from every place in `parts` and in each system's `equations` where one can go. Each is made
in a copy of the package. It needs a system that can fork.
"""

import argparse
import ast
import importlib
import multiprocessing
import os
import random
import shutil
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FACTORS = (0.1, 0.5, 2, 10)
NOT_EQUATIONS = {"declare", "flag", "setting", "Variable", "Basis", "range", "enumerate", "prefixed", "InputError"}
"""Calls whose arguments are declarations, counts or text."""
OF_THE_SOLVER = {"nominal", "stride", "low", "typical"}
"""Keywords that steer the solver and move no result."""
FLOWS = {"gain_heat", "lose_heat", "gain_water", "lose_water", "tally", "output", "absorb"}
"""Methods whose last plain argument is a flow."""
GUARD = 1e-6
"""A term no larger than this only keeps a divisor or a root from zero."""
PATIENCE = 600


@dataclass(frozen=True)
class Error:
    path: Path
    line: int
    kind: str
    start: int
    end: int
    """Bytes of the file."""
    new: str

    def planted(self):
        source = self.path.read_bytes()
        return source[: self.start] + self.new.encode() + source[self.end :]

    def __str__(self):
        return f"{self.path.relative_to(ROOT)}:{self.line} {self.kind}: {' '.join(self.new.split())[:140]}"


def _is_text(node):
    return any(
        isinstance(each, ast.JoinedStr) or (isinstance(each, ast.Constant) and isinstance(each.value, str))
        for each in (node, getattr(node, "left", None), getattr(node, "right", None))
    ) or (isinstance(node, ast.BinOp) and _is_text(node.left))


def _is_guard(node):
    factors = [node.left, node.right] if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult) else [node]
    return any(
        isinstance(each, ast.Constant) and isinstance(each.value, float) and 0 < each.value <= GUARD for each in factors
    )


def _called(node):
    return getattr(node.func, "attr", getattr(node.func, "id", "")) if isinstance(node, ast.Call) else ""


def _is_product(node):
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div)


def _places(node, parent=None):
    """Each node that can take an error, with the kind of error."""
    if isinstance(node, ast.keyword) and node.arg in OF_THE_SOLVER:
        return
    if isinstance(node, ast.FunctionDef) and any("Values" in ast.unparse(a) for a in node.args.args):
        return  # a default or a usual range
    if isinstance(node, ast.Subscript | ast.JoinedStr | ast.Lambda) or _called(node) in NOT_EQUATIONS:
        return
    if isinstance(node, ast.BinOp):
        if _is_text(node) or _is_guard(node) or isinstance(node.left, ast.List | ast.Tuple):
            return
        if isinstance(node.op, ast.Add | ast.Sub) and not _is_guard(node.right):
            yield node, "sign"
        if _is_product(node) and not _is_product(parent):
            yield node, "scale"
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        yield node, "sign"
    elif isinstance(parent, ast.Assign) and isinstance(node, ast.Constant) and isinstance(node.value, float):
        if node.value > GUARD:
            yield node, "scale"
    elif _called(node) in FLOWS and node.args and not isinstance(node.args[-1], ast.Starred):
        yield node.args[-1], "flow"
    for child in ast.iter_child_nodes(node):
        yield from _places(child, node)


def errors_in(path, chance):
    source = path.read_bytes()
    starts = [0]
    for line in source.splitlines(keepends=True):
        starts.append(starts[-1] + len(line))
    for node, kind in _places(ast.parse(source)):
        if kind == "scale":
            new = f"({chance.choice(FACTORS)} * ({ast.unparse(node)}))"
        elif kind == "flow":
            kind, new = "sign", f"(-({ast.unparse(node)}))"
        elif isinstance(node, ast.UnaryOp):
            new = f"({ast.unparse(node.operand)})"
        else:
            turned = ast.Sub() if isinstance(node.op, ast.Add) else ast.Add()
            new = f"({ast.unparse(ast.BinOp(node.left, turned, node.right))})"
        start, end = starts[node.lineno - 1] + node.col_offset, starts[node.end_lineno - 1] + node.end_col_offset
        yield Error(path, node.lineno, kind, start, end, new)


def equation_files():
    package = ROOT / "evapfmu"
    return sorted([*package.glob("parts/**/*.py"), *package.glob("systems/*/equations/*.py")])


def own_tests(path):
    """The folder of tests that mirrors the file's part or system, with the likeliest files first."""
    package, *below = path.relative_to(ROOT / "evapfmu").parts
    folder = Path("tests", package, *below[:1] * (package == "systems"))
    files = (each.relative_to(ROOT) for each in (ROOT / folder).rglob("test_*.py"))
    return sorted(map(str, files), key=lambda name: (path.stem not in name, "flows" not in name, name))


def _run_tests(copy, files):
    import pytest

    os.chdir(copy)
    sys.path.insert(0, str(copy))
    os.environ["PYTHONPATH"] = str(copy)
    silence = os.open(os.devnull, os.O_WRONLY)
    for stream in (1, 2):
        os.dup2(silence, stream)
    sys.exit(pytest.main(["-x", "-q", "--tb=no", "-p", "no:cacheprovider", *files]))


def tests_pass(copy, files):
    process = multiprocessing.get_context("fork").Process(target=_run_tests, args=(copy, files))
    process.start()
    process.join(PATIENCE)
    process.kill()
    return process.exitcode == 0


def _write(path, source):
    path.write_bytes(source)
    shutil.rmtree(path.parent / "__pycache__", ignore_errors=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, help="left out: all equations")
    parser.add_argument("--count", type=int, default=40)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", help="run only the test files with this in their name")
    arguments = parser.parse_args()
    chance = random.Random(arguments.seed)
    paths = [path.resolve() for path in arguments.files] or equation_files()
    errors = [error for path in paths for error in errors_in(path, chance)]
    drawn = chance.sample(errors, min(arguments.count, len(errors)))
    for library in ("casadi", "fmpy", "hypothesis", "pandas", "pint", "pytest", "scipy.optimize", "scipy.stats"):
        importlib.import_module(library)  # once, for all the processes

    def tests_of(error):
        return tuple(name for name in own_tests(error.path) if arguments.only in name)

    caught = 0
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(ROOT, Path(scratch, "copy"), ignore=shutil.ignore_patterns(".*", "__pycache__", "site"))
        Path(scratch, "shared").symlink_to(ROOT.parent / "shared")
        for files in {tuple(sorted(tests_of(error))) for error in drawn}:
            if not files or not tests_pass(copy, files):
                sys.exit(f"These tests must pass before any error is planted: {' '.join(files) or 'there are none'}")
        for error in drawn:
            target = copy / error.path.relative_to(ROOT)
            _write(target, error.planted())
            missed = tests_pass(copy, tests_of(error))
            _write(target, error.path.read_bytes())
            caught += not missed
            print("MISSED" if missed else "caught", error, flush=True)
    print(f"Caught {caught} of {len(drawn)} errors, drawn from {len(errors)} with the seed {arguments.seed}.")


if __name__ == "__main__":
    main()
