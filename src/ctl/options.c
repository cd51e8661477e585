/* The table of options, and --help, which is made from it. */
#include "arguments.h"

const struct option_spec option_specs[OPTION_ID_END] = {
    [OPTION_HOST] = {"--host", "HOST", "the broker (localhost)", "LEDKEY_HOST", GROUP_BROKER, 'h'},
    [OPTION_PORT] = {"--port", "PORT", "its port (1883; 8883 with TLS)", "LEDKEY_PORT",
                     GROUP_BROKER, 'p'},
    [OPTION_PROTOCOL] = {"--protocol", "VERSION", "of MQTT: 5, 3.1.1 or auto (auto)",
                         "LEDKEY_PROTOCOL", GROUP_BROKER, 0},
    [OPTION_USERNAME] = {"--username", "NAME", "log in as this user", "LEDKEY_USERNAME",
                         GROUP_BROKER, 'u'},
    [OPTION_PASSWORD_FILE] = {"--password-file", "FILE", "with the password that is in this file",
                              "LEDKEY_PASSWORD_FILE", GROUP_BROKER, 0},
    [OPTION_TLS] = {"--tls", NULL, "use TLS, with the system's CAs", "LEDKEY_TLS", GROUP_BROKER, 0},
    [OPTION_CA_FILE] = {"--ca-file", "FILE", "use TLS, with this CA", "LEDKEY_CA_FILE",
                        GROUP_BROKER, 0},
    [OPTION_CERT_FILE] = {"--cert-file", "FILE", "use TLS, with this client certificate",
                          "LEDKEY_CERT_FILE", GROUP_BROKER, 0},
    [OPTION_KEY_FILE] = {"--key-file", "FILE", "and its private key", "LEDKEY_KEY_FILE",
                         GROUP_BROKER, 0},
    [OPTION_TOPIC_PREFIX] = {"--topic-prefix", "PREFIX", "the start of every topic (ledkey)",
                             "LEDKEY_TOPIC_PREFIX", GROUP_BROKER, 0},
    [OPTION_SOCKET] = {"--socket", "PATH", "use only this socket, and no broker", "LEDKEY_SOCKET",
                       GROUP_DAEMON, 0},
    [OPTION_CONFIG] = {"--config", "FILE", "the daemon's file to take defaults from",
                       "LEDKEY_CONFIG", GROUP_DAEMON, 'c'},
    [OPTION_NODE] = {"--node", "NODE", "the daemon, if there are several", "LEDKEY_NODE",
                     GROUP_GENERAL, 0},
    [OPTION_PANEL] = {"--panel", "[NODE/]NAME", "the panel or display, if there are several",
                      "LEDKEY_PANEL", GROUP_GENERAL, 0},
    [OPTION_TIMEOUT] = {"--timeout", "TIME", "how long to wait for each answer (5)",
                        "LEDKEY_TIMEOUT", GROUP_GENERAL, 0},
    [OPTION_WAIT] = {"--wait", "[=TIME]", "wait for the daemon and the panel instead of failing",
                     NULL, GROUP_GENERAL, 0},
    [OPTION_JSON] = {"--json", NULL, "print JSON", NULL, GROUP_GENERAL, 0},
    [OPTION_HELP] = {"--help", NULL, "print this help", NULL, GROUP_GENERAL, 0},
    [OPTION_VERSION] = {"--version", NULL, "print the version", NULL, GROUP_GENERAL, 0},
    [OPTION_ALIGN] = {"--align", "SIDE", "left, center or right", NULL, GROUP_CONTENT, 0},
    [OPTION_BLINK] = {"--blink", "[=colon]", "blink; or only a clock's separators", NULL,
                      GROUP_CONTENT, 0},
    [OPTION_SCROLL_MS] = {"--scroll-ms", "MS", "the time for a scroll step (300)", NULL,
                          GROUP_CONTENT, 0},
    [OPTION_DURATION] = {"--duration", "TIME", "then return to what was shown before", NULL,
                         GROUP_CONTENT, 0},
    [OPTION_EXPIRE] = {"--expire", "TIME", "then turn to dashes, unless sent again", NULL,
                       GROUP_CONTENT, 0},
    [OPTION_DECIMALS] = {"--decimals", "N", "round to this many decimals", NULL, GROUP_NUMBER, 0},
    [OPTION_PREFIX] = {"--prefix", "TEXT", "shown before the number", NULL, GROUP_NUMBER, 0},
    [OPTION_SUFFIX] = {"--suffix", "TEXT", "shown after it", NULL, GROUP_NUMBER, 0},
    [OPTION_ZEROS] = {"--zeros", NULL, "pad with zeros", NULL, GROUP_NUMBER, 0},
    [OPTION_COUNT] = {"--count", "N", "exit after this many events", NULL, GROUP_KEYS, 0},
    [OPTION_ALL] = {"--all", NULL, "also countdowns' ends and keypads' entries", NULL, GROUP_KEYS,
                    0},
    [OPTION_HOLD] = {"--hold", "TIME", "hold the keys for this long", NULL, GROUP_PRESS, 0},
    [OPTION_DOWN] = {"--down", NULL, "press them and leave them down", NULL, GROUP_PRESS, 0},
    [OPTION_UP] = {"--up", NULL, "release them", NULL, GROUP_PRESS, 0},
    [OPTION_ONCE] = {"--once", NULL, "print the panel and exit, as with no terminal", NULL,
                     GROUP_VIEW, 0},
    [OPTION_NOTE] = {"--note", "TEXT", "keep this text under the panel", NULL, GROUP_VIEW, 0},
};

bool option_needs_value(const struct option_spec *spec)
{
    return spec->value && strncmp(spec->value, "[=", 2) != 0;
}

static void print_option(const struct option_spec *spec)
{
    char letter[8] = "";
    char usage[48];
    if (spec->letter)
        snprintf(letter, sizeof(letter), "-%c, ", spec->letter);
    snprintf(usage, sizeof(usage), "%s%s%s%s", letter, spec->name,
             option_needs_value(spec) ? " " : "", spec->value ? spec->value : "");
    printf("  %-26s%s\n", usage, spec->summary);
}

void arguments_print_verb_help(const struct verb *verb)
{
    printf("usage: ledkeyctl %s%s%s [OPTION...]\n\n%c%s.\n\nOptions:\n", verb->name,
           *verb->operands ? " " : "", verb->operands, toupper(*verb->summary), verb->summary + 1);
    for (size_t i = 0; i < OPTION_ID_END; i++)
        if (verb->groups & 1U << option_specs[i].group)
            print_option(&option_specs[i]);
    for (size_t i = 0; i < OPTION_HELP; i++)
        if (option_specs[i].group == GROUP_GENERAL)
            print_option(&option_specs[i]);
    puts("\nTIME is in seconds, or such as 500ms, 5m, 2h or 1:30.\n"
         "For the other verbs and the broker's options, see ledkeyctl --help");
}

void arguments_print_help(const struct verb *verbs)
{
    static const char *const headings[] = {
        [GROUP_BROKER] = "The broker",
        [GROUP_DAEMON] = "This host's daemon",
        [GROUP_GENERAL] = "For every verb",
        [GROUP_CONTENT] = "For text, number, clock and countdown",
        [GROUP_NUMBER] = "For number",
        [GROUP_KEYS] = "For keys",
        [GROUP_PRESS] = "For press",
        [GROUP_VIEW] = "For view",
    };

    puts("usage: ledkeyctl [OPTION...] VERB [ARGUMENT...] [OPTION...]\n\n"
         "Works the LED and key panels that ledkeyd serves, on this host or over MQTT.\n\nVerbs:");
    for (const struct verb *verb = verbs; verb->name; verb++) {
        char usage[48];
        snprintf(usage, sizeof(usage), "%s %s", verb->name, verb->operands);
        printf("  %-26s%s\n", usage, verb->summary);
    }
    for (size_t i = 0; i < OPTION_ID_END; i++) {
        if (i == 0 || option_specs[i].group != option_specs[i - 1].group)
            printf("\n%s:\n", headings[option_specs[i].group]);
        print_option(&option_specs[i]);
    }
    puts("\nTIME is in seconds, or such as 500ms, 5m, 2h or 1:30. Defaults come from\n"
         "LEDKEY_HOST, LEDKEY_PASSWORD, LEDKEY_PANEL and the like, then from the daemon's\n"
         "file. Exit status: 0 done, 1 failed, 2 wrong usage. See also: man ledkeyctl");
}
