"""Keeps results on disk, since the peers' take hours. Delete the folder after changing a peer's version."""

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[4]
FOLDER = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve() / "budget"


def remembered(key: str, measure: Callable[[], Any]) -> Any:
    path = FOLDER / f"{key.replace(' ', '_')}.json"
    if not path.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_suffix(f".{os.getpid()}")
        unfinished.write_text(json.dumps(measure()))
        unfinished.replace(path)
    return json.loads(path.read_text())
