ledkeyctl(1) "ledkey" "ledkey"

# NAME

ledkeyctl - work the LED and key panels that ledkeyd serves over MQTT

# SYNOPSIS

*ledkeyctl* [_option_...] _verb_ [_argument_...] [_option_...]

# DESCRIPTION

*ledkeyctl* is an MQTT client for *ledkeyd*(8), on the same host or another. It
finds the panels from the broker's retained topics. With one panel there, it
needs no name. A command waits for the daemon's result, so exit status 0 means
that it was accepted.

A _time_ is in seconds, or such as 500ms, 5m, 2h or 1:30.

# VERBS

*list*
	List the panels and displays on the broker, with their status.

*status*
	Say what a panel or display is, what it shows and how it is. Fails if it
	or its daemon is offline.

*text* _text_... | -
	Show the words, joined by spaces. A leading { is text like any other. Put
	\-- before a text that could be an option.

	With -, show each line of standard input as it arrives. Lines end in LF,
	CRLF or CR, and colour codes are dropped. With a warning, a line is cut at
	255 characters and bytes that are not UTF-8 become ?. If the broker or the
	daemon goes away, the newest line is shown when it is back.

*number* _number_ | -
	Show a number, which may be negative, or that of each line. The words
	null, unknown, unavailable and nan give dashes.

*clock* [_format_]
	Show the daemon's local time, in a *strftime*(3) format; by default %H:%M.

*countdown* _time_
	Count down to zero, in minutes and seconds.

*clear*
	Go back to the display's pages, or blank it.

*brightness* _level_
	1 to 8; 0 or off; or on, at the level that it had.

*led* _name_ _value_...
	Set LEDs, in one command. The name may be all. The value is on, off, blink
	or, for a two-colour LED, such as green or green-blink. true and false stand
	for on and off. _name_=_value_ works too.

*bar* _percent_
	Light that share of the LEDs.

*keys*
	Print a line for each key event until interrupted: the key, the event and,
	where it has one, the milliseconds held. It outlasts a restart of the broker
	or the daemon, and says on standard error when it is listening.

*press* _key_...
	Tap keys or chords of a simulated panel, all together.

*view*
	Draw the live panel or display, as large as the terminal allows. With no
	terminal, print it once.

	On a simulated panel, type the character shown on a key to tap it. Type
	Space first to hold it down, for a long press or a chord; the same character
	again, or Escape, lets go. q quits.

# OPTIONS

Options go before or after the verb, as --_name_ _value_ or --_name_=_value_.

## The broker

*-h*, *--host* _host_
	By default localhost.

*-p*, *--port* _port_
	By default 1883, or 8883 with TLS.

*-u*, *--username* _name_
	Log in as this user.

*--password-file* _file_
	A file that holds the password alone. No option takes the password itself,
	because other users can read a command line.

*--tls*
	Use TLS, and check the broker's name against the system's CAs.

*--ca-file* _file_
	Use TLS, with this CA.

*--cert-file* _file_, *--key-file* _file_
	Use TLS, with this client certificate and its key.

*-c*, *--config* _file_
	The daemon's file to take defaults from.

*--topic-prefix* _prefix_
	The start of every topic; by default ledkey.

## For every verb

*--node* _node_
	Look only at this daemon.

*--panel* [_node_/]_name_
	The panel or display. Needed where there are several.

*--timeout* _time_
	How long to wait for each answer; by default 5 seconds.

*--json*
	Print JSON, one value a line: an array for *list*, an object for *status*,
	each event for *keys*, each panel's frame once for *view*, and {"ok":true}
	for a command. A failure prints {"ok":false,"error":...}.

*--help*, *--version*
	Print the help or the version.

## For text, number, clock and countdown

*--align* _side_
	left, center or right.

*--blink*
	Blink.

*--scroll-ms* _ms_
	The time for a scroll step; by default 300.

*--duration* _time_
	A passing message: afterwards, what was shown before returns.

*--expire* _time_
	Afterwards it turns to dashes, unless it is sent again.

## For number

*--decimals* _n_
	Round to this many decimals.

*--prefix* _text_, *--suffix* _text_
	Shown before and after the number.

*--zeros*
	Pad with zeros.

## For keys

*--count* _n_
	Exit after this many events.

## For press

*--hold* _time_
	Hold the keys for this long. A signal releases them early.

*--down*, *--up*
	Only press the keys, or only release them.

## For view

*--once*
	Print the panel and exit.

*--note* _text_
	Keep this text under the panel.

# ENVIRONMENT

An option beats a variable, and a variable beats the daemon's file.

*LEDKEY_HOST*, *LEDKEY_PORT*, *LEDKEY_USERNAME*, *LEDKEY_PASSWORD_FILE*, *LEDKEY_CA_FILE*, *LEDKEY_CERT_FILE*, *LEDKEY_KEY_FILE*, *LEDKEY_CONFIG*, *LEDKEY_TOPIC_PREFIX*, *LEDKEY_NODE*, *LEDKEY_PANEL*, *LEDKEY_TIMEOUT*
	The default of the option of that name.

*LEDKEY_TLS*
	yes or no.

*LEDKEY_PASSWORD*
	The password itself.

*NO_COLOR*, *COLORTERM*
	*view* uses no colour if the first is set, 24-bit colour if the second is
	truecolor, and otherwise 256 colours. Outside a UTF-8 locale it draws with
	ASCII.

# FILES

_/etc/ledkey/ledkeyd.ini_
	Where it is readable, its [mqtt] section gives the defaults. Its port, login
	and TLS settings are used only for the host that it names. Its node is
	preferred where that has a panel.

# EXIT STATUS

*0*
	Done. A command for a panel that is offline is accepted with a warning, and
	shows when the panel is back.

*1*
	Failed: no broker, a refused login or command, no such panel, or a daemon
	that is offline.

*2*
	Wrong usage or configuration, which includes not choosing among several
	panels.

# EXAMPLES

```
ledkeyctl number -3.25 --decimals 1 --suffix C --expire 10m
ledkeyctl text DOOR --blink --duration 5
ledkeyctl keys | while read -r key event ms; do echo "$key: $event"; done
```

# SEE ALSO

*ledkeyd*(8), *ledkeyd.ini*(5), *mosquitto_pub*(1)
