"""The recipe "A music player", on an MPD that plays silence to nowhere."""

import subprocess
import wave

from harness.broker import free_port
from harness.common import wait_for
from harness.recipes import blocks, recipe, shell


def start_mpd(folder, cleanup):
    """Returns the variables that lead mpc to it."""
    port = free_port()
    for name in ("first", "second"):
        with wave.open(str(folder / f"{name}.wav"), "wb") as song:
            song.setparams((1, 1, 8000, 0, "NONE", ""))
            song.writeframes(bytes(8000 * 600))
    (folder / "mpd.conf").write_text(f"""
        music_directory "{folder}"
        db_file "{folder}/database"
        bind_to_address "127.0.0.1"
        port "{port}"
        zeroconf_enabled "no"
        audio_output {{
            type "null"
            name "nowhere"
            mixer_type "software"
        }}\n""")
    mpd = cleanup.enter_context(subprocess.Popen(["mpd", "--no-daemon", folder / "mpd.conf"]))
    cleanup.callback(mpd.kill)
    return {"MPD_HOST": "127.0.0.1", "MPD_PORT": str(port)}


def test_the_music_player(start_alone, tmp_path, cleanup):
    env = start_mpd(tmp_path, cleanup)

    def mpc(*arguments):
        return subprocess.run(["mpc", *arguments], env=env, capture_output=True, text=True).stdout

    def volume():
        return int(mpc("volume").split(":")[1].strip(" %\n"))

    wait_for(lambda: "second.wav" in mpc("update", "--wait") + mpc("ls"), "MPD's database")
    mpc("add", "first.wav", "second.wav")
    desk = start_alone(recipe("A music player"), env=env)
    desk.expect_status("online")
    desk.tap("s1")
    wait_for(lambda: "[playing]" in mpc(), "music")
    cleanup.enter_context(shell(desk, *blocks("A music player", "sh"), env))
    desk.expect_state(text="first.wav")
    desk.tap("s2")
    desk.expect_state(text="second.wav")

    desk.key("s7", True)
    wait_for(lambda: volume() < 30, "the volume to fall while the key is held")
    desk.key("s7", False)
    last = desk.expect_state(held=[])["dials"]["volume"]
    wait_for(lambda: volume() == last, "the dial's last value")
    desk.tap("s1")
    wait_for(lambda: "[paused]" in mpc(), "a pause")
