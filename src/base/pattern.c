#include "base/pattern.h"

#include <errno.h>
#include <stdint.h>

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

enum { HEAP_KIB_MAX = 1024, BYTES_PER_STEP = 8, CHECKED_BYTES_PER_STEP = 32 };

struct pattern {
    pcre2_code *code;
};

int pattern_new(struct pattern **out, const char *expression, struct error *error)
{
    struct pattern *pattern = calloc(1, sizeof(*pattern));
    pcre2_compile_context *context = pcre2_compile_context_create(NULL);
    int code = PCRE2_ERROR_HEAP_FAILED;
    PCRE2_SIZE offset = 0;
    if (pattern && context) {
        const uint32_t options = PCRE2_UTF | PCRE2_UCP | PCRE2_MATCH_INVALID_UTF |
                                 PCRE2_NEVER_BACKSLASH_C | PCRE2_MULTILINE | PCRE2_AUTO_CALLOUT;
        pcre2_set_newline(context, PCRE2_NEWLINE_ANYCRLF);
        pattern->code = pcre2_compile((PCRE2_SPTR)expression, PCRE2_ZERO_TERMINATED, options, &code,
                                      &offset, context);
    }
    pcre2_compile_context_free(context);
    if (pattern && pattern->code) {
        *out = pattern;
        return 0;
    }
    free(pattern);
    PCRE2_UCHAR cause[256];
    pcre2_get_error_message(code, cause, sizeof(cause));
    return error_set(error, EINVAL, "%s, after %zu byte%s", (const char *)cause, offset,
                     text_plural(offset));
}

void pattern_free(struct pattern *pattern)
{
    if (pattern)
        pcre2_code_free(pattern->code);
    free(pattern);
}

struct work {
    long steps;
    long limit;
    size_t position;
};

/* PCRE2's match limit starts afresh at each place in the text, and leaves out the bytes that a
 * repeat runs over, so \w+x could still take seconds on 64 KiB. This counts both. */
static int count_step(pcre2_callout_block *block, void *userdata)
{
    struct work *work = userdata;
    size_t position = block->current_position;
    size_t advance = position > work->position ? position - work->position : 0;
    work->position = position;
    work->steps += 1 + (long)(advance / BYTES_PER_STEP);
    return work->steps > work->limit ? PCRE2_ERROR_MATCHLIMIT : 0;
}

static struct span first_group(struct span text, const PCRE2_SIZE *offsets, size_t count)
{
    const PCRE2_SIZE *chosen = offsets;
    for (size_t group = 1; group < count && chosen == offsets; group++)
        if (offsets[2 * group] != PCRE2_UNSET)
            chosen = &offsets[2 * group];
    return (struct span){text.bytes + chosen[0], chosen[1] > chosen[0] ? chosen[1] - chosen[0] : 0};
}

int pattern_find(const struct pattern *pattern, struct span text, long *steps_left,
                 struct span *found)
{
    struct work work = {.limit = *steps_left < PATTERN_STEPS_MAX ? *steps_left : PATTERN_STEPS_MAX};
    if (work.limit <= 0)
        return -ELOOP;
    pcre2_match_context *context = pcre2_match_context_create(NULL);
    pcre2_match_data *match = pcre2_match_data_create_from_pattern(pattern->code, NULL);
    int result = -ENOMEM;
    if (context && match) {
        pcre2_set_match_limit(context, PATTERN_STEPS_MAX);
        pcre2_set_heap_limit(context, HEAP_KIB_MAX);
        pcre2_set_callout(context, count_step, &work);
        int count = pcre2_match(pattern->code, (PCRE2_SPTR)text.bytes, text.size, 0, PCRE2_NOTEMPTY,
                                match, context);
        if (count > 0)
            *found = first_group(text, pcre2_get_ovector_pointer(match), (size_t)count);
        result = count > 0 ? 0 : count == PCRE2_ERROR_NOMATCH ? -ENOENT : -ELOOP;
    }
    pcre2_match_data_free(match);
    pcre2_match_context_free(context);
    /* Even where no step is taken, PCRE2 has checked the whole text's UTF-8. */
    *steps_left -=
        (result == -ELOOP ? work.limit : work.steps) + (long)(text.size / CHECKED_BYTES_PER_STEP);
    return result;
}
