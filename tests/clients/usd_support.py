"""What the checks of USD share: the program, and a folder for its files."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT / "target/clients/usd"
FOLDER.mkdir(parents=True, exist_ok=True)


def sward(*arguments):
    subprocess.run([os.environ.get("SWARD", ROOT / "target/debug/sward"), *arguments], check=True, capture_output=True)
