"""The tests of the Python package, of the report in a browser, and of Slurm. scripts/test-python runs them."""

import subprocess
from pathlib import Path

import pytest
import sacre


@pytest.fixture
def instances(tmp_path: Path) -> Path:
    """A folder with a satisfiable file, an unsatisfiable one, a job shop and a broken file."""
    folder = tmp_path / "in put"
    folder.mkdir()
    for name, family in [
        ("golomb-11.xml", "golomb 11 5"),
        ("golomb-10.xml", "golomb 10 5"),
        ("shop.txt", "jobshop --jobs 4 --machines 3"),
    ]:
        subprocess.run([sacre.executable(), "generate", *family.split(), "--output", folder / name], check=True)
    (folder / "broken.xml").write_text("<instance")
    return folder
