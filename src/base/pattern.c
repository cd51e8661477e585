#include "base/pattern.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "base/memory.h"

enum { HEAP_KIB_MAX = 1024, BYTES_PER_STEP = 8, CHECKED_BYTES_PER_STEP = 32 };

struct pattern {
    pcre2_code *code;
    uint32_t lookbehind; /* the longest, in characters */
    uint32_t highest_backreference;
    char expression[];
};

static pcre2_code *compile(const char *expression, struct error *error)
{
    const uint32_t options = PCRE2_UTF | PCRE2_UCP | PCRE2_MATCH_INVALID_UTF |
                             PCRE2_NEVER_BACKSLASH_C | PCRE2_MULTILINE | PCRE2_AUTO_CALLOUT;
    pcre2_compile_context *context = check_allocation(pcre2_compile_context_create(NULL));
    int failure;
    PCRE2_SIZE offset;
    pcre2_set_newline(context, PCRE2_NEWLINE_ANYCRLF);
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)expression, PCRE2_ZERO_TERMINATED, options,
                                     &failure, &offset, context);
    pcre2_compile_context_free(context);
    if (!code) {
        PCRE2_UCHAR cause[256];
        pcre2_get_error_message(failure, cause, sizeof(cause));
        error_set(error, 0, "pattern is not a regular expression: %s, after %zu byte%s",
                  (const char *)cause, offset, text_plural(offset));
    }
    return code;
}

/* One step of these items can take seconds. The same text is harmless where it is quoted, in a
 * class or in a comment. So each is misspelt in a copy, which then compiles only if none was a real
 * item. pcre2_callout_enumerate could list the items, but it hangs in PCRE2 10.45 and 10.46. */
static bool has_unbounded_item(const char *expression)
{
    static const struct {
        const char *text;
        const char *misspelt_start;
    } items[] = {
        {"\\X", "\\C"},
        {"(*sr:", "(*z"},
        {"(*asr:", "(*z"},
        {"(*script_run:", "(*z"},
        {"(*atomic_script_run:", "(*z"},
    };
    AUTO_FREE char *copy = xstrdup(expression);
    for (size_t i = 0; i < ARRAY_LENGTH(items); i++)
        for (char *item = copy; (item = strstr(item, items[i].text));)
            memcpy(item, items[i].misspelt_start, strlen(items[i].misspelt_start));

    pcre2_code *code = compile(copy, NULL);
    bool refused = !code;
    pcre2_code_free(code);
    return refused;
}

int pattern_new(struct pattern **out, const char *expression, struct error *error)
{
    pcre2_code *code = compile(expression, error);
    if (!code)
        return -EINVAL;
    if (has_unbounded_item(expression)) {
        pcre2_code_free(code);
        return error_set(error, EINVAL,
                         "a pattern may not have \\X or a script run, as their work has no limit");
    }
    struct pattern *pattern = xcalloc(1, sizeof(*pattern) + strlen(expression) + 1);
    memcpy(pattern->expression, expression, strlen(expression) + 1);
    pattern->code = code;
    pcre2_pattern_info(pattern->code, PCRE2_INFO_MAXLOOKBEHIND, &pattern->lookbehind);
    pcre2_pattern_info(pattern->code, PCRE2_INFO_BACKREFMAX, &pattern->highest_backreference);
    *out = pattern;
    return 0;
}

void pattern_free(struct pattern *pattern)
{
    if (pattern)
        pcre2_code_free(pattern->code);
    free(pattern);
}

struct work {
    const struct pattern *pattern;
    long steps;
    long limit;
    size_t position;
};

/* 200 for \w{200} or \w{200,}, and 1 for an item without a count. */
static size_t least_repeats(const char *item, size_t length)
{
    const char *brace = memrchr(item, '{', length);
    bool is_character_code = brace == item + 2 && item[0] == '\\' && strchr("xo", item[1]);
    size_t count = brace && !is_character_code ? strtoul(brace + 1, NULL, 10) : 0;
    return count > 0 ? count : 1;
}

/* How far the next item may read and then fail, which the next step's position would not show. */
static size_t next_item_reach(const struct pattern *pattern, const pcre2_callout_block *block)
{
    size_t longest = 1; /* of what it may repeat: a character, or a group's text */
    for (size_t group = 1; group < block->capture_top && group <= pattern->highest_backreference;
         group++) {
        const PCRE2_SIZE *offsets = &block->offset_vector[2 * group];
        if (offsets[1] > offsets[0] + longest && offsets[0] != PCRE2_UNSET)
            longest = offsets[1] - offsets[0];
    }
    size_t repeats =
        least_repeats(pattern->expression + block->pattern_position, block->next_item_length);
    size_t left = block->subject_length - block->current_position;
    return pattern->lookbehind + (repeats > left / longest ? left : repeats * longest);
}

/* PCRE2's match limit starts afresh at each place in the text, and leaves out the bytes that a
 * repeat runs over, so \w+x could still take seconds on 64 KiB. This counts both. */
static int count_step(pcre2_callout_block *block, void *userdata)
{
    struct work *work = userdata;
    size_t position = block->current_position;
    size_t advance = position > work->position ? position - work->position : 0;
    work->position = position;
    work->steps += 1 + (long)((advance + next_item_reach(work->pattern, block)) / BYTES_PER_STEP);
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
    struct work work = {.pattern = pattern,
                        .limit = *steps_left < PATTERN_STEPS_MAX ? *steps_left : PATTERN_STEPS_MAX};
    if (work.limit <= 0)
        return -ELOOP;
    pcre2_match_context *context = check_allocation(pcre2_match_context_create(NULL));
    pcre2_match_data *match =
        check_allocation(pcre2_match_data_create_from_pattern(pattern->code, NULL));
    pcre2_set_match_limit(context, PATTERN_STEPS_MAX);
    pcre2_set_heap_limit(context, HEAP_KIB_MAX);
    pcre2_set_callout(context, count_step, &work);
    int count = pcre2_match(pattern->code, (PCRE2_SPTR)text.bytes, text.size, 0, PCRE2_NOTEMPTY,
                            match, context);
    if (count > 0)
        *found = first_group(text, pcre2_get_ovector_pointer(match), (size_t)count);
    int result = count > 0 ? 0 : count == PCRE2_ERROR_NOMATCH ? -ENOENT : -ELOOP;
    pcre2_match_data_free(match);
    pcre2_match_context_free(context);
    /* Even where no step is taken, PCRE2 has checked the whole text's UTF-8. */
    *steps_left -=
        (result == -ELOOP ? work.limit : work.steps) + (long)(text.size / CHECKED_BYTES_PER_STEP);
    return result;
}
