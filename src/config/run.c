#include "config/run.h"

#include "readers.h"

static bool leaves_quote_open(const char *command)
{
    char quote = '\0';
    for (const char *at = command; *at; at++) {
        if (*at == '\\' && quote != '\'' && at[1])
            at++;
        else if (*at == quote)
            quote = '\0';
        else if (!quote && (*at == '\'' || *at == '"'))
            quote = *at;
    }
    return quote != '\0';
}

/* A # outside quotes starts a comment for the shell too, but a ; does not. */
static bool is_cut_short(const struct value *value, const char *command)
{
    return value->comment && (value->comment[-1] == ';' || leaves_quote_open(command));
}

void run_read_command(const struct action_line *line, char *command)
{
    const struct setting *setting = line->setting;
    line->action->command = arena_strdup(setting->arena, command);
    if (!*command)
        setting_error(setting, "run needs a command, as in run mpc toggle");
    else if (is_cut_short(&setting->value, command))
        setting_error(
            setting,
            "the %c starts a comment here, and would cut the command short; put the whole "
            "action in double quotes, as in \"run a ; b\", and start a comment with #",
            setting->value.comment[-1]);
    else if (leaves_quote_open(command))
        setting_warning(setting, "the command opens a quote and does not close it");
    else if (strstr(command, VALUE_PLACEHOLDER))
        setting_warning(setting, "nothing is put into a command's text; write \"$LEDKEY_VALUE\" in "
                                 "place of " VALUE_PLACEHOLDER);
}

static bool has_command(const struct section *section, const char *command)
{
    for (size_t i = 0; i < section->setting_count; i++) {
        const struct setting *setting = &section->settings[i];
        char *rest = setting->value.text;
        const char *verb =
            strncmp(setting->name, "on.", 3) == 0 ? syntax_next_word(&rest, BLANKS) : NULL;
        if (verb && strcasecmp(verb, "run") == 0 && strcmp(rest, command) == 0 &&
            !is_cut_short(&setting->value, rest))
            return true;
    }
    return false;
}

char *run_find_user(const char *path, const char *command, struct error *error)
{
    struct document document;
    const struct config_reporter reporter = {.report = config_keep_first_error, .userdata = error};
    error->text[0] = '\0';
    if (document_load(&document, path, &reporter) < 0)
        return NULL;

    const char *named =
        setting_copy(section_take(document_take_single(&document, "daemon"), "run_as"));
    bool is_there = false;
    for (size_t i = 0; i < document.section_count && !is_there; i++)
        is_there = has_command(&document.sections[i], command);
    if (!is_there || !named)
        error_set(error, EPERM, "%s has no %s", path, is_there ? "run_as" : "such command");
    char *user = is_there && named ? xstrdup(named) : NULL;
    document_finish(&document, NULL); /* The daemon reports what is wrong with its file. */
    return user;
}
