"""What people type at ledkeyctl."""

import pytest

from harness.ctl import both_carriers


@pytest.mark.parametrize("words", [["number", "--help"], ["help", "number"], ["--help", "number"]])
def test_a_verb_has_a_help_of_its_own(ctl, words):
    text = ctl(*words)
    assert text.startswith("usage: ledkeyctl number NUMBER")
    assert "--decimals" in text and "--expire" in text and "--panel" in text
    assert "--hold" not in text and "countdown" not in text and "--ca-file" not in text


@pytest.mark.parametrize("typed", ["HH:MM", "hh:mm:ss", "12:30", "24h", "yes"])
def test_a_clock_format_with_no_conversion_is_refused_with_a_hint(ctl, typed):
    assert "such as %H:%M" in ctl.fails(2, "clock", typed)


@pytest.mark.parametrize("typed", ["50%", "50 %", "50.0%"])
@both_carriers
def test_the_bar_takes_a_percent_sign(desk, ctl, typed):
    ctl("bar", typed)
    desk.expect_state(bar=50)


@pytest.mark.parametrize("typed", ["%", "101%", "5%%", "5%0"])
def test_the_bar_still_needs_a_number(ctl, typed):
    assert f'from 0 to 100, not "{typed}"' in ctl.fails(2, "bar", typed)
