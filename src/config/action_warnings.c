/* Warns of actions that are valid, but probably not what was meant. */
#include "base/json_scanner.h"
#include "readers.h"

static bool starts_with_verb(const char *text)
{
    text += strspn(text, BLANKS);
    AUTO_FREE char *word = xstrndup(text, strcspn(text, BLANKS ";,"));
    return action_is_verb(word);
}

/* A second action on the line would be sent as payload, or dropped as a comment. */
void warn_of_second_action(const struct setting *setting)
{
    bool found = setting->value.comment && setting->value.comment[-1] == ';' &&
                 starts_with_verb(setting->value.comment);
    bool in_quotes = false;
    for (const char *at = setting->value.text; *at; at++) {
        in_quotes ^= *at == '"';
        found |= !in_quotes && strchr(";,&|", *at) && starts_with_verb(at + 1);
        found |= !in_quotes && strncasecmp(at, " and ", 5) == 0 && starts_with_verb(at + 5);
    }
    if (found && strcmp(setting->name, "publish") == 0)
        setting_warning(setting, "publish sends one message, and no other action can follow it");
    else if (found)
        setting_warning(setting, "a line holds one action; for two, use two %.80s lines",
                        setting->name);
    else
        setting_check_comment(setting);
}

/* "show desk HI" and "show HI @desk" are valid, but show the display's name. */
void warn_of_display_name(const struct action_line *line, const char *rest)
{
    const char *last = strrchr(rest, '@');
    char first[NAME_SIZE];
    snprintf(first, sizeof(first), "%.*s", (int)strcspn(rest, BLANKS), rest);
    int display = last                    ? config_find_display(line->config, last + 1)
                  : strpbrk(rest, BLANKS) ? config_find_display(line->config, first)
                                          : -ENOENT;
    if (display >= 0)
        setting_warning(line->setting,
                        "to choose that display, write @%s right after the action's first word; to "
                        "show its name, put the text in double quotes",
                        line->config->displays[display].name);
}

/* The options of "ledkeyctl show" would be shown as text. */
void warn_of_option(const struct setting *setting, const char *text)
{
    if (*text == '{' || *text == '"')
        return;
    for (const char *at = text; (at = strstr(at, "--")); at++) {
        bool is_decoration = strstr(at + 2, "--") == text + strlen(text) - 2; /* --on-- */
        if ((at > text && at[-1] != ' ') || !islower((unsigned char)at[2]) || is_decoration)
            continue;
        setting_warning(setting,
                        "%.*s is shown as text, since an action has no options; write JSON, as in "
                        "show {\"text\":\"HI\",\"duration\":5}, or put the text in double quotes",
                        (int)strcspn(at, " ="), at);
        return;
    }
}

/* Any topic is valid, so the habits of other programs would publish to a wrong one in silence. */
void warn_of_odd_topic(const struct setting *setting, const char *topic, const char *payload)
{
    if (syntax_starts_other_quote(topic))
        setting_warning(setting, "the topic is %.64s, with that quote; use plain double quotes",
                        topic);
    else if (*topic == '-' || strchr(",:", topic[strlen(topic) - 1]) ||
             strcasecmp(topic, "publish") == 0 || (!*payload && strchr(topic, '=')))
        setting_warning(setting,
                        "the topic is \"%.64s\"; write just the topic, a blank and the payload",
                        topic);
}

/* A payload need not be JSON, so this only looks for the usual slips in what starts like it. */
void warn_of_broken_json(const struct setting *setting, const char *payload)
{
    struct json_scanner scanner = {0};
    bool has_other_quote = false;
    bool has_trailing_comma = false;
    for (const char *at = payload; *at; at++) {
        json_scanner_step(&scanner, *at);
        has_other_quote |= !scanner.in_string && syntax_starts_other_quote(at);
        has_trailing_comma |=
            !scanner.in_string && *at == ',' && strspn(at + 1 + strspn(at + 1, BLANKS), "}]") > 0;
    }
    if (has_other_quote)
        setting_warning(setting, "the payload is not JSON, which needs plain double quotes");
    else if (has_trailing_comma)
        setting_warning(setting,
                        "the payload is not JSON: remove the comma that has nothing after it");
    else if ((scanner.depth != 0 || scanner.in_string) && !setting->value.comment)
        setting_warning(setting, "the payload is not JSON: its braces or quotes do not pair up");
}

void warn_of_other_quotes(const struct setting *setting, const char *payload)
{
    size_t length = strlen(payload);
    if (syntax_starts_other_quote(payload) && length > 1 &&
        (payload[length - 1] == '\'' || strstr(payload, "”") || strstr(payload, "’")))
        setting_warning(
            setting, "the quotes around %.64s are part of it; only plain double quotes are dropped",
            payload);
}

void warn_of_placeholder(const struct setting *setting, const char *payload)
{
    if (!strstr(payload, VALUE_PLACEHOLDER))
        setting_warning(setting, "the payload is always the same; write " VALUE_PLACEHOLDER
                                 " where the value goes");
    else if (strstr(payload, "{" VALUE_PLACEHOLDER) || strstr(payload, "$" VALUE_PLACEHOLDER))
        setting_warning(setting, "only " VALUE_PLACEHOLDER
                                 " is replaced; a $ or a second pair of braces is sent too");
}
