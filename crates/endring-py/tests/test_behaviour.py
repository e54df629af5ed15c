"""What Python users expect of any package."""

import doctest
import importlib
import importlib.metadata
import itertools
import json
import multiprocessing
import os
import pickle
import pkgutil
import re
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import endring
import pytest

ROOT = Path(__file__).parents[3]
#: Minutes of work in little memory.
LONG = {"discriminant": -10000000011, "modulus": 2**255 - 19, "threads": 1}

CALLS = {
    "classpoly -23 --mod 101": lambda: endring.class_polynomial(-23, modulus=101),
    "identify x^2+191025*x-121287375": lambda: endring.identify([1, 191025, -121287375]),
    "curve [1,1]": lambda: endring.endomorphism_ring([1, 1]),
    "curve [0,1] --field a^2+3": lambda: endring.endomorphism_ring([0, 1], field=[3, 0, 1]),
    "curve [a,1] --field a^2-5 --q-curve": lambda: endring.is_q_curve(["a", 1], field="a^2-5"),
    "curve [1,2] --prime 101": lambda: endring.endomorphism_ring("[1,2]", prime=101),
    "curve [1,0] --prime 103": lambda: endring.endomorphism_ring([1, 0], prime=103),
    "curve [1,a] --prime 7 --field a^2+1 --count-only": lambda: endring.count_points(
        [1, [0, 1]], prime=7, field="a^2+1"
    ),
    "isogenous [0,1] [0,-27]": lambda: endring.isogenous([0, 1], [0, -27]),
    "isogenous [1,1] [1,2]": lambda: endring.isogenous("[1,1]", "[1,2]"),
    "isogenous --jacobians y^2=x^5+1 y^2=4x^5+4 --bound 99": lambda: endring.isogenous(
        [1, 0, 0, 0, 0, 1], "y^2 = 4x^5 + 4", jacobians=True, bound=99
    ),
    "isogeny-class [0,1]": lambda: endring.isogeny_class([0, 1]),
    "cm-values": endring.cm_values,
    "cm --order 2^127-1": lambda: endring.cm_curve(order="2^127 - 1"),
    "cm --prime 13 --degree 3 --trace -74": lambda: endring.cm_curve(13, degree=3, trace=-74),
    "decompose -971": lambda: endring.decompose(-971),
    "classgroup -3299": lambda: endring.class_group(-3299),
    "discriminants --class-number 2": lambda: endring.discriminants(2),
    "modpoly 3": lambda: endring.modular_polynomial(3),
    "modpoly 3 --at 5 --mod 7": lambda: endring.modular_polynomial(3, at=5, modulus=7),
    "supersingular 53": lambda: endring.supersingular_polynomial(53),
    "deuring 23 --isogenies 2": lambda: endring.deuring(23, isogenies=2),
    "lift -56": lambda: endring.canonical_lift(-56),
    "info": endring.info,
}


def program(*arguments):
    entry = Path(sys.executable).with_name("endring")
    return subprocess.run([entry, *arguments], capture_output=True, text=True)


def as_json(value):
    if isinstance(value, dict):
        return {key: as_json(item) for key, item in value.items()}
    if isinstance(value, list):
        return [*map(as_json, value)]
    return value if isinstance(value, bool) else str(value)


@pytest.mark.parametrize("line", CALLS)
def test_results_have_the_json_keys_and_pickle(line):
    result, printed = CALLS[line](), json.loads(program(*line.split(), "--json").stdout)
    assert all(hasattr(result, key) for key in printed)
    printed.pop("read", None)
    assert as_json(result.to_dict()) == as_json(printed)
    declared = {k for c in type(result).__mro__ for k in getattr(c, "__annotations__", {})}
    assert printed.keys() <= declared
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result and repr(copy) == repr(result) and len(repr(result)) < 3000


def test_every_command_has_a_function():
    commands = re.findall(r"^  ([a-z-]+)  ", program("--help").stdout, re.MULTILINE)
    assert set(commands) - {line.split()[0] for line in CALLS} == {"job", "completions", "help"}


@pytest.mark.parametrize(
    "call",
    [
        lambda: endring.class_group(-5),
        lambda: endring.class_group(-23.0),
        lambda: endring.class_group(True),
        lambda: endring.class_group(-23, threads=0),
        lambda: endring.class_group(-23, seed=-1),
        lambda: endring.class_group(-23, max_memory="lots"),
        lambda: endring.class_polynomial(-23, invariant=5),
        lambda: endring.class_polynomial(-23, method="guess"),
        lambda: endring.identify([1, 5, 7, 1]),
        lambda: endring.identify("H = x; H = H.derivative()"),
        lambda: endring.endomorphism_ring([-3, 2]),
        lambda: endring.endomorphism_ring([1, 2, 3]),
        lambda: endring.endomorphism_ring([1, [0, 1]]),
        lambda: endring.endomorphism_ring([1, [0, 1]], field="GF(7^2)"),
        lambda: endring.endomorphism_ring([1, 1], field="a^2 - 1"),
        lambda: endring.endomorphism_ring([1, 1], order=5),
        lambda: endring.endomorphism_ring([1, 1], prime=15),
        lambda: endring.endomorphism_ring(None),
        lambda: endring.endomorphism_ring([1, 1], q_curve=True, factor_effort=5),
        lambda: endring.endomorphism_ring([1, 1], prime=7, count_only=True, factor_effort=5),
        lambda: endring.count_points([1, 1]),
        lambda: endring.isogeny_class("[1, 1] over GF(7)"),
        lambda: endring.cm_curve(prime=101, order=200),
        lambda: endring.modular_polynomial(-3),
    ],
)
def test_bad_input_is_a_value_error(call):
    with pytest.raises(ValueError) as caught:
        call()
    assert type(pickle.loads(pickle.dumps(caught.value))) is caught.type


def test_a_geometric_question_takes_any_twist() -> None:
    for other in ["[1, 1]", [1, 1]]:
        assert endring.isogenous("EllipticCurve_from_j(6912/31)", other, geometric=True)


def test_a_limit_has_its_own_class_and_names_the_keyword():
    with pytest.raises(endring.LimitError, match="max_memory=") as caught:
        endring.hilbert_class_polynomial(-6423467, max_memory="1M")
    assert not isinstance(caught.value, ValueError)
    assert type(pickle.loads(pickle.dumps(caught.value))) is endring.LimitError
    with pytest.raises(TypeError, match="thread"):
        endring.class_group(-23, thread=1)


def test_a_signal_stops_the_work_while_other_threads_run():
    # The timer can fire only if the interpreter lock is free.
    previous, sent = signal.signal(signal.SIGINT, signal.default_int_handler), []

    def interrupt():
        sent.append(time.monotonic())
        os.kill(os.getpid(), signal.SIGINT)

    threading.Timer(0.5, interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        endring.hilbert_class_polynomial(**LONG)
    assert time.monotonic() - sent[0] < 1
    signal.signal(signal.SIGINT, previous)
    assert endring.class_group(-23, threads=1).class_number == 3


def test_progress_is_reported_and_may_stop_the_work(caplog):
    seen = []

    def progress(phase, done, total):
        seen.append((threading.current_thread(), 0 <= done <= total))
        raise StopIteration

    with pytest.raises(StopIteration):
        endring.hilbert_class_polynomial(**LONG, progress=progress)
    assert seen == [(threading.main_thread(), True)] and "estimate" in caplog.text


def test_batches_are_lazy_and_keep_their_order():
    endless = endring.batch(endring.class_group, itertools.count(-3, -4))
    assert [group.class_number for group in itertools.islice(endless, 6)] == [1, 1, 1, 2, 1, 3]
    pairs = [([0, 1], [0, -27]), ([0, 0], [0, 1]), [0.5], ([1, 1], [1, 2])]
    yes, singular, malformed, no = endring.batch(endring.isogenous, pairs, errors="return")
    assert yes and not no and isinstance(singular, ValueError) and isinstance(malformed, ValueError)
    results = endring.batch(endring.isogenous, pairs)
    assert next(results)
    with pytest.raises(ValueError, match="singular"):
        next(results)
    with pytest.raises(ValueError, match="takes no p"):
        next(endring.batch(endring.endomorphism_ring, [{"ainvs": [1, 2], "p": 101}]))


def test_a_batch_passes_over_no_keyword_and_survives_a_short_record() -> None:
    with pytest.raises(TypeError, match="feild"):
        endring.batch(endring.endomorphism_ring, [[0, 1]], feild="a^2 + 3")
    rows = [{"first": [0, 1]}, {"first": [0, 1], "second": [0, -27]}]
    short, whole = endring.batch(endring.isogenous, rows, errors="return")
    assert isinstance(short, ValueError) and "needs second" in str(short) and whole
    assert next(endring.batch(endring.isogenous, rows, second=[0, -27], threads=1))


def test_a_forked_process_starts_its_own_threads():
    expected = endring.hilbert_class_polynomial(-4319)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        results = pool.map_async(endring.hilbert_class_polynomial, [-4319] * 2).get(60)
    assert results == [expected] * 2


def test_a_stored_decomposition_serves(tmp_path):
    file = tmp_path / "tower.txt"
    assert program("decompose", "-971", "-o", file).returncode == 0
    for stored in [file, endring.decompose(-971)]:
        assert endring.cm_curve(1029167, 1031196, decomposition=stored).discriminant == -971


def test_a_submitted_job_starts_this_program(tmp_path):
    endring.job("plan", tmp_path, "classpoly", -23, "--mod", 101)
    script = endring.job("submit", tmp_path, dry_run=True, array_size=9).script
    assert f"exec {sys.executable} -m endring job run" in script
    assert program("classgroup", "5").returncode == 2


def test_the_package_needs_nothing_and_has_its_notices():
    assert not importlib.metadata.requires("endring")
    names = {file.name for file in importlib.metadata.files("endring")}
    assert {"NOTICE.txt", "LGPL-3.0.txt", "GPL-3.0.txt", "LICENSE-MIT", "py.typed"} <= names


def test_docstrings():
    modules = pkgutil.walk_packages(endring.__path__, "endring.")
    names = ["endring", *(module.name for module in modules)]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert not sum(result.failed for result in results)
    functions = [x for x in vars(endring).values() if callable(x) and not isinstance(x, type)]
    assert len(functions) > 15 and all(">>>" in function.__doc__ for function in functions)


@pytest.mark.parametrize(
    "page", ["README.md", "docs/guide/python.md", "crates/endring-py/README.md"]
)
def test_the_manual_in_sage(sage, page):
    from sage.repl.preparse import preparse

    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    text = re.sub(r"(?m)^sage: (.*)", lambda line: ">>> " + preparse(line[1]), "\n".join(blocks))
    test = doctest.DocTestParser().get_doctest(text, dict(vars(sage)), page, page, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted and not failed
