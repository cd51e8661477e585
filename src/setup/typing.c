#include "typing.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

void typing_read(struct typing *typing)
{
    if (typing->length == sizeof(typing->pending)) {
        typing->overlong = true;
        typing->length = 0;
    }
    ssize_t got = read(STDIN_FILENO, typing->pending + typing->length,
                       sizeof(typing->pending) - typing->length);
    if (got > 0) {
        typing->length += (size_t)got;
    } else if (got == 0 || (errno != EINTR && errno != EAGAIN)) {
        typing->ended = true;
        if (typing->length > 0)
            typing->pending[typing->length++] = '\n';
    }
}

static void copy_trimmed(char *out, const char *start, const char *end)
{
    while (start < end && isspace((unsigned char)*start))
        start++;
    while (start < end && isspace((unsigned char)end[-1]))
        end--;
    for (; start < end; start++)
        *out++ = (char)(*start ? *start : '?');
    *out = '\0';
}

static void copy_words(char *out, const char *typed)
{
    for (; *typed; typed++) {
        if (!isspace((unsigned char)*typed))
            *out++ = (char)tolower((unsigned char)*typed);
        else if (!isspace((unsigned char)typed[1]))
            *out++ = ' ';
    }
    *out = '\0';
}

bool typing_take_line(struct typing *typing, struct bench_input *input)
{
    for (const char *end; (end = memchr(typing->pending, '\n', typing->length));) {
        bool dropped = typing->overlong;

        copy_trimmed(input->typed, typing->pending, end);
        copy_words(input->words, input->typed);
        typing->length -= (size_t)(end + 1 - typing->pending);
        memmove(typing->pending, end + 1, typing->length);
        typing->overlong = false;
        if (!dropped) {
            input->type = BENCH_LINE;
            return true;
        }
        printf("That line was too long, and is ignored.\n> ");
    }
    return false;
}
