"""Other people's files, which lie beside the checkout or not at all."""

from pathlib import Path

import pytest

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the public sample files are not beside the checkout")
