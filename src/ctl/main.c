#include <signal.h>

#include "base/memory.h"
#include "build_config.h"
#include "output.h"
#include "verbs.h"

#define CONTENT (1U << GROUP_CONTENT)

static const struct verb verbs[] = {
    {"list", "", "list the panels and displays on the broker", 0, 0, 0, verb_list},
    {"status", "", "say what one is, what it shows, and how it is", 0, 0, 0, verb_status},
    {"text", "TEXT... | -", "show a text, or each line of standard input", 1, SIZE_MAX, CONTENT,
     verb_text},
    {"number", "NUMBER | -", "show a number, or each line's", 1, 1, CONTENT | 1U << GROUP_NUMBER,
     verb_number},
    {"clock", "[FORMAT]", "show the time, in a strftime format", 0, 1, CONTENT, verb_clock},
    {"countdown", "[+|-]TIME", "count down to zero, or change the time left", 1, 1, CONTENT,
     verb_countdown},
    {"clear", "", "go back to the pages, or blank", 0, 0, 0, verb_clear},
    {"brightness", "LEVEL", "set the brightness: 1 to 8, off or on", 1, 1, 0, verb_brightness},
    {"led", "NAME VALUE...", "set LEDs, or all: on, off, blink or a colour", 1, SIZE_MAX, 0,
     verb_led},
    {"bar", "PERCENT", "light that share of the LEDs", 1, 1, 0, verb_bar},
    {"dial", "NAME VALUE", "set a dial", 2, 2, 0, verb_dial},
    {"do", "ACTION...", "do what a key could: each argument is one action", 1, SIZE_MAX, 0,
     verb_do},
    {"keys", "", "print key events as they happen", 0, 0, 1U << GROUP_KEYS, verb_keys},
    {"press", "KEY...", "tap keys of a simulated panel, together", 1, SIZE_MAX, 1U << GROUP_PRESS,
     verb_press},
    {"view", "", "draw the live panel in the terminal", 0, 0, 1U << GROUP_VIEW, verb_view},
    {"forget", "NODE", "clear an offline node from the broker", 1, 1, 0, verb_forget},
    {0},
};

static int run(const struct arguments *arguments, struct error *error)
{
    if (arguments->options[OPTION_HELP]) {
        if (arguments->verb)
            arguments_print_verb_help(arguments->verb);
        else
            arguments_print_help(verbs);
        return output_flush();
    }
    if (arguments->options[OPTION_VERSION])
        return output_line("ledkeyctl %s", LEDKEY_VERSION);

    struct profile profile;
    struct remote *remote = NULL;
    int result = profile_load(&profile, arguments, error);
    if (result >= 0)
        result = remote_new(&remote, &profile);
    if (result >= 0)
        result = arguments->verb->run(arguments, remote, error);
    remote_free(remote);
    profile_clear(&profile);
    return result;
}

int main(int argc, char **argv)
{
    signal(SIGPIPE, SIG_IGN);
    cJSON_InitHooks(&(cJSON_Hooks){xmalloc, free});

    struct arguments arguments;
    struct error error = {""};
    int result = arguments_parse(&arguments, argc, argv, verbs, &error);
    if (result >= 0)
        result = run(&arguments, &error);

    /* A reader that has had enough, such as head, is no failure. */
    if (result >= 0 || (result == -EPIPE && !error.text[0]))
        return EXIT_SUCCESS;
    if (result == -ECANCELED)
        return EXIT_FAILURE;

    const char *cause = *error.text        ? error.text
                        : result == -EINTR ? "interrupted"
                                           : strerror(-result);
    output_stderr("%s", cause);
    if (arguments.options[OPTION_JSON]) {
        AUTO_DELETE cJSON *failure = json_with("ok", cJSON_CreateFalse());
        cJSON_AddStringToObject(failure, "error", cause);
        output_json(failure);
    }
    return result == -EINVAL ? EXIT_USAGE : EXIT_FAILURE;
}
