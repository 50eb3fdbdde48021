"""Runs every scenario, and writes each one's outcome. Arguments: node, the command, a stack, the real data, a scratch folder."""
import importlib
import json
import traceback
from pathlib import Path

import world

outcomes = {}
with world.closing:
    for file in sorted(Path(__file__).parent.glob("test_*.py")):
        for name, scenario in vars(importlib.import_module(file.stem)).items():
            if name.startswith("test_"):
                try:
                    scenario()
                    outcomes[name[5:]] = "passed"
                except Exception:
                    outcomes[name[5:]] = traceback.format_exc()
(world.SCRATCH / "outcomes.json").write_text(json.dumps(outcomes))
