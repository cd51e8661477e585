ledkeyd(8) "ledkey" "System Manager's Manual"

# NAME

ledkeyd - drive TM1638-family LED and key panels over MQTT

# SYNOPSIS

*ledkeyd* [*-c* _FILE_] [*--check*]

*ledkeyd* [*-c* _FILE_] *--self-test* [_PANEL_]

*ledkeyd* [*-c* _FILE_] *--learn* _PANEL_ [*-o* _FILE_]

*ledkeyd* *--list*

# DESCRIPTION

*ledkeyd* drives LED displays and reads keys on chips that are wired to GPIO
pins. It shows what is published to an MQTT broker, publishes key events there,
and announces each panel to Home Assistant.

It runs in the foreground and logs to standard error. Displays and keys work
while the broker is away. A panel whose pins are missing or busy is offline, and
is tried again every second. With no panel in the configuration, no pin is
touched.

The thread that owns the pins runs under SCHED_FIFO with locked memory. Where
that is denied, there is one warning and everything still works.

# OPTIONS

*-c*, *--config* _FILE_
	Read _FILE_ instead of _/etc/ledkey/ledkeyd.ini_. See *ledkeyd.ini*(5).

*--check*
	Validate the configuration, touching no pin and no network. Every error is
	printed as _FILE_:_LINE_: _cause_.

*--list*
	Print the known chips and boards, and this host's GPIO chips with their
	labels.

*--self-test* [_PANEL_]
	Name the pins, measure the data line, walk the LEDs and print the keys of
	one panel or of all. It is the first thing to run on a dark display.

*--learn* _PANEL_
	Light one output at a time, ask what lit and ask for each key, then write a
	board file.

*-o*, *--output* _FILE_
	Where *--learn* writes the board file.

*-h*, *--help*
	Print a summary of the options.

*--version*
	Print the version.

*--self-test* and *--learn* use no broker. They need the pins, so stop the
service first.

# SIGNALS

*SIGHUP*
	Read the configuration again. Unchanged panels do not flicker. A file with
	errors is logged, and the old configuration stays in force.

*SIGTERM*, *SIGINT*
	Publish _offline_, save the state, leave each panel blank or with its
	*exit_text*, and exit.

# THE SERVICE

_ledkeyd.service_ runs the daemon as the user _ledkey_, which reaches GPIO chips
through the group _gpio_. *systemctl status ledkeyd* has a line that says what is
wrong, if anything is. *systemctl reload ledkeyd* fails if the file has errors.

The service is restarted after any exit but status 2, and when its scan thread
stops making progress. It cannot see home folders or _/tmp_.

# ENVIRONMENT

*STATE_DIRECTORY*
	Holds _state.json_, unless *state_file* is set.

*CREDENTIALS_DIRECTORY*
	A file _mqtt-password_ there is the broker's password, unless the
	configuration gives one.

*NOTIFY_SOCKET*, *WATCHDOG_USEC*
	See *sd_notify*(3).

# FILES

_/etc/ledkey/ledkeyd.ini_
	The configuration.

_/etc/ledkey/boards/_
	Your own board files.

_/usr/share/ledkey/boards/_
	The shipped board files.

_/etc/credstore/ledkey.mqtt-password_
	If it exists, systemd passes it to the service as the broker's password.

_/var/lib/ledkey/state.json_
	Brightness, LEDs and lasting content, which return after a restart.

_/usr/share/doc/ledkey/_
	The manual, with wiring, MQTT topics and troubleshooting, and examples.

# EXIT STATUS

*0*
	Done.

*1*
	Failed.

*2*
	Wrong usage or configuration.

# SEE ALSO

*ledkeyd.ini*(5), *ledkeyctl*(1), *gpioinfo*(1), *mosquitto*(8)
