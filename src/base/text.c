#include "base/text.h"

int word_find(const char *word, const char *const *words)
{
    for (int i = 0; words[i]; i++)
        if (strcasecmp(word, words[i]) == 0)
            return i;
    return -ENOENT;
}

int name_find(const char *name, const void *items, size_t count, size_t item_size)
{
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(name, (const char *)items + i * item_size) == 0)
            return (int)i;
    return -ENOENT;
}

int word_to_bool(const char *word)
{
    static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1", NULL};
    int index = word_find(word, words);
    return index < 0 ? -EINVAL : index % 2;
}

bool word_is_name(const char *word)
{
    size_t length = strspn(word, NAME_CHARACTERS);
    return length > 0 && length <= NAME_LENGTH_MAX && !word[length];
}
