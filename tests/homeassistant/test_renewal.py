"""Runs last, when a minute has passed anyway."""

from harness.common import wait_for


def test_the_sensor_blueprint_renews_a_steady_value_before_it_expires(hass, hall, thermometer):
    def sent():
        return [message.json for message in hall.client.heard(f"{hall.base}/display/set")
                if message.json.get("number") == hass.state("sensor.outside")]
    wait_for(lambda: len(sent()) >= 2, "the value to be sent again", timeout=180)
    assert sent()[-1]["expire"] == 180
