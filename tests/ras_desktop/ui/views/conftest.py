import pytest

from ras_desktop.ui import theme


@pytest.fixture(autouse=True)
def light_theme(qapp):
    theme.apply_theme(qapp, "light")
    yield
    theme.apply_theme(qapp, "light")
