ledkeyd.ini(5) "ledkey" "File Formats Manual"

# NAME

ledkeyd.ini - configuration and board files of ledkeyd

# SYNOPSIS

_/etc/ledkey/ledkeyd.ini_

_/etc/ledkey/boards/NAME.ini_

# DESCRIPTION

The file has sections in square brackets, each with lines of the form _name_ =
_value_. Every section is optional, and they may come in any order. With no
panel, no pin is driven. *ledkeyd --check* lists every error with its line.

Section words, settings' names, chips, boards and yes/no words (yes, true, on,
1; no, false, off, 0) ignore case. An unknown or repeated setting is an error.

A comment starts with # or ; at the start of a line or after a blank. A value in
double quotes is taken as typed; there are no escapes. A relative path starts at
the folder of the configuration file.

Names have up to 32 letters, digits, - and \_. Those of keys, chords and LEDs
become lower case. A text has up to 255 characters, a value up to 4096 bytes,
and a file up to 1 MiB of UTF-8, UTF-16 or UTF-32.

# [panel NAME]

One for each chip, up to 64.

*board*
	A board's name, as *ledkeyd --list* shows it, or the path of its file.

*chip*
	Overrides the board's chip. Alone, it gives the plain layout: a digit for
	each grid, and every key under the chip's name for it.

*gpiochip*
	A label such as pinctrl-rp1, gpiochip0, /dev/gpiochip0, or sim for a
	simulated panel, which needs no pins.

*stb*, *clk*, *dio*
	Each a GPIO line's offset or name. Panels may share all but *stb*.

*din*, *dout*
	In place of *dio*, on a four-wire chip whose data pins are not tied.

*clock_khz*
	1 to 1000; default 500.

*scan_ms*
	The time between key scans, 1 to 1000; default 10.

*addressing*
	auto, the default, or fixed to send an address before every byte.

*upside_down*
	yes for a board that is mounted upside down.

*brightness*
	The first level: 1 to 8, or 0 for off; default 4.

*text*
	Shown at start, until stored state, a command or a page replaces it.

*exit_text*
	Left on the panel when the daemon stops; otherwise it goes blank.

*long_press_ms*
	How long a key is held for long_press; default 800.

*double_click_ms*
	The wait for a second press; default 300. With 0, click comes at once.

*repeat_ms*
	The time between repeat events; with the default, 0, there are none.

*chord.NAME*
	Keys that count as one more key when held together, as in s1+s8. Up to 16.

*on.KEY.EVENT*
	An action for a key or chord. EVENT is press, release, click, double_click,
	long_press or repeat.

# ACTIONS

*next_page* [_DISPLAY_], *previous_page* [_DISPLAY_]
	Turns the pages of that display, or of each with a digit on this panel.

*brightness* +1|-1|_N_
	A step, or a level from 0 (off) to 8.

*toggle* _LED_
	Switches one of this panel's LEDs.

*publish* _TOPIC_ _PAYLOAD_
	Sends the rest of the line. Put a topic that has spaces in double quotes. It
	may not hold +, # or $, or be one that the daemon itself publishes.

# [display NAME]

Each panel has a display under its own name. This section makes another, whose
digits leave their panels' own displays.

*digits*
	From left to right, any of _PANEL_, _PANEL_:_N_ and _PANEL_:_FIRST_-_LAST_.
	Digits count from 1.

*text*
	Shown at start.

# [page NAME]

A display's pages take turns while it has no other content. Each has one of
*topic*, *clock* and *text*.

*display*
	Where it is shown; not needed if only one display has digits.

*topic*
	Any MQTT topic; it may hold wildcards.

*clock*
	yes for %H:%M, or a *strftime*(3) format.

*text*
	A fixed text.

*seconds*
	The length of its turn; default 5. With 0 it stays until a key turns it.

*align*
	left, center or right.

*blink*
	yes or no.

*scroll_ms*
	The time for one scroll step, 20 to 60000; default 300.

These go with *topic*:

*field*
	A dotted path into a JSON payload; without it, the whole payload is shown.

*decimals*
	0 to 9; by default as sent.

*prefix*, *suffix*
	Up to 16 characters before and after a number.

*zeros*
	yes pads a number with zeros.

*expire*
	The seconds after which a value that was not renewed turns to dashes; with
	the default, 0, it never does.

# [mqtt]

*host*
	The broker's name or address; default localhost.

*port*
	Default 1883, or 8883 with TLS.

*prefix*, *node*
	Topics start with _PREFIX_/_NODE_/: by default ledkey and the host's name.
	The node must differ for each daemon on a broker.

*username*, *password*
	Put the password in double quotes.

*password_file*
	A file that holds the password alone. With a username and neither setting,
	the password is the systemd credential mqtt-password, if there is one.

*tls*
	yes verifies the broker's certificate and name. The default is no, unless one
	of the next three is set.

*ca_file*
	The CA to trust, in place of the system's.

*cert_file*, *key_file*
	A client certificate and its key.

*keepalive*
	Seconds, 5 to 65535; default 30.

*client_id*
	Default _PREFIX_-_NODE_.

# [homeassistant]

*discovery*
	Whether to announce the panels to Home Assistant; default yes.

*prefix*
	Its discovery prefix; default homeassistant.

# [daemon]

*realtime_priority*
	The scan thread's SCHED_FIFO priority, up to 99; default 20. 0 gives ordinary
	scheduling.

*cpu*
	The one CPU for the scan thread, from 0; by default any.

*state_file*
	Keeps brightness, LEDs and content across a restart; no for none. The default
	is state.json in $STATE_DIRECTORY, where systemd sets that.

# BOARD FILES

A board's name is looked for in _boards/_ beside the configuration file, then in
_/etc/ledkey/boards_, then among the shipped boards. *ledkeyd --learn* writes
such a file. A position is _GRID_._SEG_, each from 1 as in the datasheets.

```
[board]
title = Example
chip = tm1628

[digits]
# from the left: a b c d e f g, then the dot; - where unwired
1 = 1.1 1.2 1.3 1.4 1.5 1.6 1.7 1.8
2 = 2.1 2.2 2.3 2.4 2.5 2.6 2.7

[colons]
# by the digit that each follows
1 = 5.5

[leds]
play = 5.3
status = red:6.1 green:6.2

[keys]
eject = ks5k2
```

A 14-segment digit lists a b c d e f g1 g2 h j k l m n, then its dot. The
display mode follows from the grids and segments used.

# EXAMPLE

```
[panel desk]
board = led-key
gpiochip = pinctrl-rp1
stb = 17
clk = 27
dio = 22
on.s1.click = next_page

[page kitchen]
topic = zigbee2mqtt/kitchen
field = temperature
suffix = °C

[page time]
clock = %H.%M.%S
```

# SEE ALSO

*ledkeyd*(8), *ledkeyctl*(1)
