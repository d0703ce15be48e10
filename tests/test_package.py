import ast
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import fronthaul
from fronthaul.commands.schedule import schedule_document
from fronthaul.job import Job
from tests.support.outside import ROOT
from tests.support.requests import SCHEDULE_EXAMPLES, example


def imports(package):
    for path in (ROOT / "app/fronthaul" / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom | ast.Import):
                yield path, getattr(node, "module", None) or node.names[0].name


def test_imports_run_downward():
    """pyproject.toml states the order."""
    linter = Path(sys.executable).with_name("lint-imports")
    done = subprocess.run([linter, "--no-cache"], cwd=ROOT, capture_output=True, text=True, check=False)
    assert "1 kept, 0 broken" in done.stdout, done.stdout


def test_the_layers_keep_to_their_imports():
    assert {path.parent.name for path, name in imports("") if name.startswith(("fastapi", "starlette"))} == {"api"}
    assert {name.split(".")[1] for _, name in imports("algorithms") if name.startswith("fronthaul")} == {"algorithms"}


def test_the_public_names_take_models_and_dicts_alike():
    assert all(getattr(fronthaul, name).__name__ == name for name in fronthaul.__all__)
    response = fronthaul.schedule(fronthaul.ScheduleRequest(**example("star")))
    assert response == fronthaul.schedule(example("star")) == fronthaul.ScheduleResponse(**example("star.response"))
    assert fronthaul.solve(fronthaul.SolveRequest(**example("link"))).load == 0.8
    assert fronthaul.verify(fronthaul.ScheduleRequest(**example("pinned"))).valid


def test_the_librarys_slots_are_those_that_validation_would_give():
    response = fronthaul.schedule(example("oran-site"))
    validated = fronthaul.ScheduleResponse.model_validate(schedule_document(example("oran-site"), Job()))
    assert response == validated
    assert response.model_dump_json(exclude_unset=True) == validated.model_dump_json(exclude_unset=True)
    for each in (response, validated):
        slots = max((table.slots for table in each.gates), key=len)
        next(slot for slot in slots if slot.plane is None).plane = "cp_dl"
    assert response == validated
    assert [slot.model_fields_set for table in response.gates for slot in table.slots] == [
        slot.model_fields_set for table in validated.gates for slot in table.slots
    ]


def test_a_wheel_holds_all_that_the_service_needs(tmp_path):
    """scripts/check-install.sh does the same in a clean environment, which takes a registry and minutes."""
    subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", "-o", tmp_path, ROOT], check=True, capture_output=True
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    assert {path.name.split("-")[0] for path in (tmp_path / "site").iterdir()} == {"fronthaul"}
    assert all((tmp_path / "site/fronthaul" / name).exists() for name in ("py.typed", "api/planner/index.html"))
    program = (
        "from fronthaul.api import app, examples;"
        "print(app.__file__, len(app.create_app().openapi()['paths']), *examples.SCHEDULE)"
    )
    env = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, env=env, check=True, capture_output=True, text=True
    )
    assert done.stdout.split() == [
        str(tmp_path / "site/fronthaul/api/app.py"),
        "16",
        *SCHEDULE_EXAMPLES,
    ]
