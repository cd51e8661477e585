"""The blueprints that bring any entity to the digits or to an LED."""

import pytest

from harness.daemon import Daemon
from harness.panel import Panel

SECTIONS = """
    [panel desk]
    board = led-key
    gpiochip = sim

    [panel duo]
    board = lkm1638
    gpiochip = sim
"""
TEXT = "text.study_desk"


@pytest.fixture(scope="module")
def study(tmp_path_factory, broker, hass):
    """It has no state file, so a restart puts its LEDs out."""
    daemon = Daemon(tmp_path_factory.mktemp("study"), broker.port, SECTIONS, node="study").start()
    try:
        for name in ("desk", "duo"):
            hass.expect_state(f"light.study_{name}_brightness", "on")
        yield daemon
    finally:
        daemon.stop()


@pytest.fixture
def desk(client, study):
    return Panel(client, study)


@pytest.fixture
def use(hass, request, cleanup):
    """Returns a function that saves an automation from a blueprint, for this test alone."""
    def save(blueprint, **inputs):
        name = request.node.originalname + str(len(hass.states()))
        hass.add_automation(name, use_blueprint={"path": f"ledkey/{blueprint}.yaml",
                                                 "input": inputs})
        cleanup.callback(hass.call, f"automation.{name}", "turn_off")
        return f"automation.{name}"
    return save


def expect_lit(panel, **lit):
    panel.expect_frame(leds={led: lit.get(led, "off") for led in panel.info()["leds"]})


def test_a_weather_entitys_temperature(hass, desk, use):
    hass.set_state("weather.garden", "sunny", temperature=21.46, humidity=40)
    use("show_sensor", sensor="weather.garden", attribute="temperature", display=TEXT, suffix="°C")
    desk.expect_shown("   21.5°C")
    hass.set_state("weather.garden", "sunny", temperature=0, humidity=40)
    desk.expect_shown("    0.0°C")
    hass.set_state("weather.garden", "sunny")
    desk.expect_shown("--------")
    hass.set_state("weather.garden", "unknown", temperature=-3)
    desk.expect_shown("   -3.0°C")
    hass.set_state("weather.garden", "unavailable", temperature=-3)
    desk.expect_shown("--------")


@pytest.mark.parametrize("typed, attributes, text", [
    ("Current temperature ", {"current_temperature": 19}, "19.0"),
    ("Next Bus", {"Next Bus": "Soon"}, "Soon"),
    ("flag", {"flag": False}, "False"),
    ("", {}, "heat")])
def test_attributes_as_they_are_typed(hass, desk, use, typed, attributes, text):
    hass.set_state("climate.hall", "heat", **attributes)
    use("show_sensor", sensor="climate.hall", attribute=typed, display=TEXT)
    desk.expect_state(text=text)


def test_a_value_waits_for_a_countdown(hass, client, desk, use):
    hass.set_state("sensor.cellar", "1")
    automation = use("show_sensor", sensor="sensor.cellar", display=TEXT, decimals=0)
    desk.expect_shown("       1")
    desk.command("display", {"countdown": 600})
    hass.expect_state(TEXT, timer=True)

    since = client.mark()
    hass.set_state("sensor.cellar", "2")
    hass.call(automation, "trigger", skip_condition=False)
    desk.command("display", {"countdown": "-600"})
    assert client.expect(f"{desk.base}/event").json["event_type"] == "countdown_finished"
    desk.expect_shown("       2")
    order = [message.topic.rpartition("/desk/")[2] for message in client.messages[since:]
             if message.topic in (f"{desk.base}/event", f"{desk.base}/display/set")]
    assert order[:3] == ["display/set", "event", "display/set"]


def test_an_led_follows_a_door_also_through_an_outage(hass, desk, use):
    hass.set_state("binary_sensor.back_door", "on")
    use("light_led", entity="binary_sensor.back_door", led="switch.study_desk_led3")
    expect_lit(desk, led3="on")
    for state, led in [("off", "off"), ("on", "on"), ("unavailable", "off")]:
        hass.set_state("binary_sensor.back_door", state)
        expect_lit(desk, led3=led)

    desk.daemon.kill()
    hass.expect_state("switch.study_desk_led3", "unavailable")
    hass.set_state("binary_sensor.back_door", "on")
    desk.daemon.start()
    hass.expect_state("switch.study_desk_led3", "on")
    expect_lit(desk, led3="on")


def test_a_two_colour_led_follows_the_states_that_are_named(hass, client, study, use):
    duo = Panel(client, study, "duo")
    hass.set_state("vacuum.robot", "cleaning")
    use("light_led", entity="vacuum.robot", led="select.study_duo_led2", color="green",
        lit_states=["Cleaning ", "returning"])
    expect_lit(duo, led2="green")
    hass.set_state("vacuum.robot", "on")
    expect_lit(duo)
    hass.set_state("vacuum.robot", "returning")
    expect_lit(duo, led2="green")
