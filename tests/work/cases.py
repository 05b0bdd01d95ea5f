"""The conformance cases for work, pieces, money, changeovers and sharing."""

import json
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[1] / "conformance" / "work"


def work_cases():
    texts = [path.read_text("utf-8") for path in sorted(FOLDER.glob("cases/*.json"))]
    texts += (FOLDER / "mixed.jsonl").read_text("utf-8").splitlines()
    return [json.loads(text) for text in texts]
