"""Does what Assist does once it has understood "turn off the lights in AREA"."""

import contextlib

from homeassistant.helpers import intent


async def async_setup(hass, _config):
    async def turn_off_lights(call):
        slots = {"area": {"value": call.data["area"]}, "domain": {"value": "light"}}
        with contextlib.suppress(intent.MatchFailedError):
            await intent.async_handle(hass, "voice", "HassTurnOff", slots, assistant="conversation")

    hass.services.async_register("voice", "turn_off_lights", turn_off_lights)
    return True
