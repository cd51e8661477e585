/* What the verbs that send a command share. */
#include "output.h"
#include "verbs.h"

int verb_accepted(const struct arguments *arguments)
{
    return arguments->options[OPTION_JSON] ? output_line("{\"ok\":true}") : 0;
}

int verb_send(const struct arguments *arguments, struct remote *remote, enum target_kind kind,
              const char *leaf, cJSON *command, struct error *error)
{
    const struct entry *display;
    int result = target_open_for_commands(remote, kind, &display, error);
    if (result >= 0)
        result = remote_command(remote, display, leaf, command, error);
    if (result < 0)
        return result;

    struct error trouble;
    if (target_check(remote, display, &trouble) < 0)
        output_notice("accepted, but %s", trouble.text);
    return verb_accepted(arguments);
}
