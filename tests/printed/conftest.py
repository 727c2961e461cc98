from pathlib import Path

import pytest

import checker

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def checks():
    """Every check of the examples and the verification cases, worked in full."""
    records = [checker.check(ROOT / folder, detail="all") for folder in ("examples", "verification")]
    assert [record.verdict for record in records] == ["pass", "pass"]
    return [check for record in records for check in record.checks]
