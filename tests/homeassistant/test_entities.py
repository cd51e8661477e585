"""Each entity, from a service call down to the emulated chip, and back."""

import re

import pytest

from harness.common import ROOT, wait_for
from harness.panel import patterns

EIGHT = range(1, 9)
TEXT = "text.kitchen_desk"
LIGHT = "light.kitchen_desk_brightness"


def expected_entities(panel, led_domain, keys):
    names = [("text", ""), ("notify", "_message"), ("light", "_brightness"), ("number", "_bar"),
             ("sensor", "_rejected_reads"), ("sensor", "_dropped_events"),
             ("sensor", "_scan_lateness"), ("sensor", "_problem"),
             ("sensor", "_countdown_end"),
             *((led_domain, f"_led{n}") for n in EIGHT),
             *(("event", f"_{key}") for key in keys),
             *(("binary_sensor", f"_{key}_held") for key in keys)]
    return {f"{domain}.kitchen_{panel}{rest}" for domain, rest in names}


def unavailable(hass):
    return {entity for entity, state in hass.states().items()
            if "kitchen" in entity and state["state"] == "unavailable"}


def enabled(hass, device=""):
    return {entity for entity, entry in hass.entities().items()
            if f".kitchen_{device}" in entity and not entry["disabled_by"]}


def expect_unavailable(hass, entities):
    wait_for(lambda: unavailable(hass) == entities, lambda: f"not {unavailable(hass) ^ entities}")


def expect_led_bytes(panel, values):
    """Both boards have LED n in the byte after digit n: bit 0 for SEG9, bit 1 for SEG10."""
    wait_for(lambda: panel.frame()["ram"][1::2] == values, panel.frame)


def test_every_entity_appears_on_its_panels_device(hass, kitchen):
    keys = [f"s{n}" for n in EIGHT]
    banner = {"text.kitchen_hall_banner", "notify.kitchen_hall_banner_message",
              "sensor.kitchen_hall_banner_countdown_end"}
    for panel, expected in {"desk": expected_entities("desk", "switch", [*keys, "both"]),
                            "hall": expected_entities("hall", "switch", keys) | banner,
                            "duo": expected_entities("duo", "select", keys)}.items():
        [device] = hass.devices(f"kitchen {panel}")
        assert device["hw_version"] == "tm1638"

        def found():
            return {entity for entity, entry in hass.entities().items()
                    if entry["device_id"] == device["id"]}
        wait_for(lambda: found() == expected, lambda: f"not {found() ^ expected}")
        if panel != "desk":  # where another test enables one
            assert expected - enabled(hass) == {name for name in expected if "_held" in name}
    expect_unavailable(hass, set())


def test_the_card_names_only_entities_that_exist(hass, kitchen):
    named = re.findall(r"entity: ([\w.]+)", (ROOT / "conf/homeassistant/card.yaml").read_text())
    assert len(named) == 19
    assert set(named) <= set(hass.states())


def test_text_reaches_the_chips_ram(hass, desk):
    hass.call(TEXT, "set_value", value="21.5°C")
    wait_for(lambda: desk.frame()["ram"][0::2] == patterns("21.5°C", 8), desk.frame)
    hass.expect_state(TEXT, "21.5°C")


AWKWARD_TEXTS = ['say "hi"', "it's", "{", '{"clear":true}', "{{ 1 + 1 }}", "{% raw %}", "a}b{c",
                 "back\\slash", "b'00'", "", "007", "1e3", "12.50", "[1, 2]", "None", "true",
                 "°" * 255, '"' * 255, "😀" * 255]


@pytest.mark.parametrize("text", AWKWARD_TEXTS, ids=lambda text: ascii(text[:16]))
def test_text_arrives_as_text(hass, desk, text):
    desk.command("display", {"clear": True})
    desk.expect_state(content="clear")
    hass.call(TEXT, "set_value", value=text)
    desk.expect_state(text=text, content="text")
    hass.expect_state(TEXT, text)


@pytest.mark.parametrize("text", ['{"clear":true}', 'a "b"', "007", "°" * 300],
                         ids=lambda text: ascii(text[:16]))
def test_a_message_arrives_as_text(hass, desk, text):
    since = desk.client.mark()
    hass.call("notify.kitchen_desk_message", "send_message", message=text)
    sent = desk.client.expect(f"{desk.base}/display/set", since=since).json
    assert sent["text"] == text[:255]
    assert sent["duration"] > 0.3 * len(sent["text"])
    desk.command("display", {**sent, "duration": 0.01})
    assert all(result.json["ok"] for result in desk.client.heard(f"{desk.base}/result", since))


def test_a_message_passes(hass, desk):
    hass.call(TEXT, "set_value", value="1234")
    desk.expect_shown("1234")
    hass.call("notify.kitchen_desk_message", "send_message", message="door")
    desk.expect_shown("door")
    desk.expect_shown("1234")


def test_a_joined_display_spans_its_panels(hass, hall, duo):
    hass.call("text.kitchen_hall_banner", "set_value", value="12345678")
    wait_for(lambda: hall.frame()["digits"][4:] == patterns("1234"), hall.frame)
    duo.expect_shown("5678")


def test_the_light_reaches_all_eight_levels(hass, desk):
    for level, lowest, highest in [(1, 1, 47), (2, 48, 79), (3, 80, 111), (4, 112, 143),
                                   (5, 144, 175), (6, 176, 207), (7, 208, 239), (8, 240, 255)]:
        for brightness in (lowest, highest):
            hass.call(LIGHT, "turn_off")
            desk.expect_frame(state="OFF")
            hass.call(LIGHT, "turn_on", brightness=brightness)
            desk.expect_frame(state="ON", brightness=level)
            hass.expect_state(LIGHT, "on", brightness=round(level * 255 / 8))


def test_the_light_comes_on_at_its_last_level(hass, desk):
    desk.command("brightness", {"brightness": 3})
    hass.expect_state(LIGHT, "on", brightness=96)
    hass.call(LIGHT, "turn_off", transition=2)
    hass.expect_state(LIGHT, "off")
    hass.call(LIGHT, "turn_on")
    desk.expect_frame(state="ON", brightness=3)


def test_turning_off_an_areas_lights_leaves_the_panel_on(hass, client, desk):
    client.publish("homeassistant/light/lamp/config",
                   {"name": "lamp", "unique_id": "lamp", "command_topic": "lamp/set"})
    hass.expect_state("light.lamp")
    area = hass.ask("config/area_registry/create", name="Scullery")["area_id"]
    [device] = hass.devices("kitchen desk")
    hass.ask("config/device_registry/update", device_id=device["id"], area_id=area)
    hass.ask("config/entity_registry/update", entity_id="light.lamp", area_id=area)

    since = client.mark()
    hass.ask("call_service", domain="light", service="turn_off", target={"area_id": area})
    assert client.expect("lamp/set", since=since).text == "OFF"
    # Sent after anything that the area's call sent to the panel.
    hass.call(LIGHT, "turn_on", brightness=255)
    desk.expect_frame(state="ON", brightness=8)
    assert "OFF" not in [sent.text for sent in client.heard(f"{desk.base}/brightness/set", since)]


def test_each_led_has_a_switch(hass, desk):
    desk.command("leds", {"all": "off"})
    for n in EIGHT:
        switch = f"switch.kitchen_desk_led{n}"
        hass.call(switch, "turn_on")
        expect_led_bytes(desk, [int(other == n) for other in EIGHT])
        hass.expect_state(switch, "on")
        hass.call(switch, "turn_off")
        hass.expect_state(switch, "off")
    desk.command("leds", {"led1": "blink"})
    hass.expect_state("switch.kitchen_desk_led1", "on")
    desk.command("leds", {"all": "off"})


def test_a_two_colour_led_has_a_select(hass, duo):
    select = "select.kitchen_duo_led2"
    hass.expect_state(select, "off", options=["off", "red", "red-blink", "green", "green-blink"])
    for option, phases in [("red", [1]), ("green", [2]), ("red-blink", [1, 0, 1]), ("off", [0])]:
        hass.call(select, "select_option", option=option)
        hass.expect_state(select, option)
        for byte in phases:
            expect_led_bytes(duo, [0, byte, 0, 0, 0, 0, 0, 0])


def test_the_bar_is_a_number(hass, desk):
    for percent, lit in [(50, 4), (100, 8), (0, 0)]:
        hass.call("number.kitchen_desk_bar", "set_value", value=percent)
        expect_led_bytes(desk, [1] * lit + [0] * (8 - lit))
        hass.expect_state("number.kitchen_desk_bar", str(percent))


def test_diagnostics_follow_the_stats(hass, desk):
    before = desk.stats()["rejected_reads"]
    desk.simulate(fault="read_ones")
    stats = wait_for(lambda: (now := desk.stats())["rejected_reads"] > before and now, "a count")
    for name, field in [("rejected_reads", "rejected_reads"), ("dropped_events", "dropped_events"),
                        ("scan_lateness", "late_p99_us")]:
        hass.expect_state(f"sensor.kitchen_desk_{name}", str(stats[field]))
        assert hass.entities()[f"sensor.kitchen_desk_{name}"]["entity_category"] == "diagnostic"


def test_an_unplugged_panel_is_unavailable_with_the_displays_that_use_it(hass, duo):
    problem = "sensor.kitchen_duo_problem"
    hass.expect_state(problem, "OK")
    duo.simulate(plugged=False)
    expect_unavailable(hass, enabled(hass, "duo") - {problem} | enabled(hass, "hall_banner"))
    wait_for(lambda: hass.state(problem) != "OK", "the cause")
    duo.daemon.expect_log(f"panel duo is offline: {hass.state(problem)}")
    duo.simulate(plugged=True)
    expect_unavailable(hass, set())
    hass.expect_state(problem, "OK")


def test_a_killed_daemon_makes_everything_unavailable(hass, kitchen):
    kitchen.kill()
    expect_unavailable(hass, enabled(hass))
    kitchen.start()
    expect_unavailable(hass, set())
