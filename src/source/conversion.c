#include "conversion.h"

#include <float.h>

#include "base/number.h"
#include "base/timestamp.h"

/* Powers of ten up to this one are exact in a double. */
enum { DECIMALS_EXACT = 22 };

/* For `since`, a device's clock may be this far ahead of ours. */
enum { CLOCK_LEAD_S_MAX = 60 };

void rate_add_sample(struct rate *rate, const struct reading *reading, int64_t sampled_ms)
{
    const struct rate last = *rate;
    *rate = (struct rate){.has_sample = true, .sampled_ms = sampled_ms, .count = reading->number};
    errno = 0;
    rate->whole_count = strtoull(reading->word, NULL, 10);
    rate->is_whole = errno == 0 && !reading->word[strspn(reading->word, FIGURES)];

    bool are_whole = rate->is_whole && last.is_whole;
    bool has_fallen = are_whole ? rate->whole_count < last.whole_count : rate->count < last.count;
    if (!last.has_sample || has_fallen || sampled_ms <= last.sampled_ms)
        return;
    double rise =
        are_whole ? (double)(rate->whole_count - last.whole_count) : rate->count - last.count;
    rate->per_second = rise * MS_PER_SECOND / (double)(sampled_ms - last.sampled_ms);
    rate->is_known = true;
}

/* Writes units / 10^decimals, several times quicker than printf writes a double. */
static void write_decimal(long long units, int decimals, char text[SCALED_TEXT_SIZE])
{
    char buffer[SCALED_TEXT_SIZE];
    char *at = buffer + sizeof(buffer);
    *--at = '\0';
    long long rest = llabs(units);
    for (; decimals > 0 && rest % 10 == 0; decimals--)
        rest /= 10;
    for (int place = 0; rest > 0 || place <= decimals; place++, rest /= 10) {
        if (place == decimals && place > 0)
            *--at = '.';
        *--at = (char)('0' + rest % 10);
    }
    if (units < 0)
        *--at = '-';
    memcpy(text, at, strlen(at) + 1);
}

/* Keeps only the figures that a double is sure of, counted from the larger of the two terms. So
 * 1.005 * 1000 is 1005, and 273.25 - 273.15 is 0.1. */
static double scale(double number, const struct source_config *config, char text[SCALED_TEXT_SIZE])
{
    double product = number * config->scale;
    double sum = product + config->offset;
    if (!isfinite(sum))
        return NAN;
    double larger = fmax(fmax(fabs(product), fabs(config->offset)), fabs(sum));
    int decimals = larger > 0 ? DBL_DIG - 1 - (int)floor(log10(larger)) : 0;
    if (decimals < 0) {
        snprintf(text, SCALED_TEXT_SIZE, "%.*g", DBL_DIG, sum);
        return sum;
    }
    decimals = decimals < DECIMALS_EXACT ? decimals : DECIMALS_EXACT;
    double power = 1;
    for (int i = 0; i < decimals; i++)
        power *= 10;
    long long units = llround(sum * power);
    write_decimal(units, decimals, text);
    return (double)units / power;
}

static bool equals(const struct operand *operand, const struct source_value *value,
                   const struct reading *reading)
{
    if (!isnan(operand->number))
        return value->number == operand->number;
    if (!reading || (!*reading->word && reading->type == READING_UNKNOWN))
        return false;
    /* JSON's true is written as true and shown as on, and a rule may use either. */
    int (*compare)(const char *, const char *) = operand->is_quoted ? strcmp : strcasecmp;
    return compare(operand->text, reading->word) == 0 || compare(operand->text, reading->text) == 0;
}

static bool fits(const struct map_rule *rule, const struct source_value *value,
                 const struct reading *reading)
{
    switch (rule->test) {
    case MAP_EQUAL:
        return equals(&rule->from, value, reading);
    case MAP_UNKNOWN:
        return !value->text;
    case MAP_ANY:
        return value->text != NULL;
    default:
        return map_rule_fits_number(rule, value->number);
    }
}

/* Returns whether a rule fitted. */
static bool map(struct source_value *value, const struct source_config *config,
                const struct reading *reading)
{
    for (const struct map_rule *rule = config->rules;
         rule && rule < config->rules + config->rule_count; rule++) {
        if (!fits(rule, value, reading))
            continue;
        value->text = value->word = rule->to.text;
        value->number = rule->to.number;
        value->decimals = isnan(value->number) ? -1 : number_written_decimals(value->text);
        return true;
    }
    return false;
}

static void set_unknown(struct source_value *value)
{
    value->text = value->word = NULL;
    value->number = NAN;
    value->decimals = -1;
}

static void set_value(struct source_value *value, const struct source_config *config,
                      const struct conversion_input *input, char scaled[SCALED_TEXT_SIZE])
{
    const struct reading *reading = input->reading;
    bool is_number = reading->type == READING_NUMBER;
    if (config->format == FORMAT_TEXT && *reading->text && !reading->is_json_null) {
        value->text = reading->type == READING_BOOLEAN ? reading->word : reading->text;
        value->word = reading->word;
        value->number = is_number ? reading->number : NAN; /* for map */
    } else if (is_number && config->is_rate && !input->rate->is_known) {
        value->problem = "a rate needs another reading of the counter";
    } else if (is_number && (config->is_rate || config->scale != 1 || config->offset != 0)) {
        value->number =
            scale(config->is_rate ? input->rate->per_second : reading->number, config, scaled);
        value->text = value->word = isnan(value->number) ? NULL : scaled;
    } else if (is_number) {
        value->text = value->word = reading->word;
        value->number = reading->number;
        value->decimals = reading->decimals;
    } else if (reading->type != READING_UNKNOWN) {
        value->text = reading->text;
        value->word = reading->type == READING_BOOLEAN ? reading->text : reading->word;
    }
}

/* A rule of map may then give the unknown value a result. */
static void discard(struct source_value *value, const struct source_config *config,
                    const char *problem)
{
    set_unknown(value);
    map(value, config, NULL);
    value->problem = problem;
}

int64_t conversion_seconds_since(int64_t time_ms, int64_t wall_ms)
{
    int64_t passed_ms = wall_ms - time_ms;
    return passed_ms / MS_PER_SECOND - (passed_ms % MS_PER_SECOND < 0);
}

static void count_seconds(struct source_value *value, const struct source_config *config,
                          int64_t wall_ms)
{
    int64_t passed_s = conversion_seconds_since(value->time_ms, wall_ms);
    if (config->format == FORMAT_UNTIL && passed_s >= 0)
        discard(value, config, "that time has passed");
    else if (config->format == FORMAT_UNTIL)
        value->number = (double)-passed_s;
    else if (passed_s < -CLOCK_LEAD_S_MAX)
        discard(value, config, "that time has not come yet, by this host's clock");
    else
        value->number = fmax((double)passed_s, 0);
}

bool conversion_apply(struct source_value *value, const struct source_config *config,
                      const struct conversion_input *input, char scaled[SCALED_TEXT_SIZE])
{
    set_unknown(value);
    value->time_ms = NO_TIME;
    value->problem = NULL;
    if (input->reading)
        set_value(value, config, input, scaled);
    bool is_mapped = map(value, config, input->reading);

    if (config->needs_number && value->text && isnan(value->number)) {
        discard(value, config, "the value is not a number; map can turn it into one");
        return false;
    }
    if (config->format < FORMAT_UNTIL || !value->text || is_mapped)
        return true;
    if (!timestamp_parse(value->word, config->time_zone, input->arrived_wall_ms, &value->time_ms)) {
        discard(value, config, "the value is not a time " TIME_FORMS);
        return false;
    }
    if (config->format != FORMAT_TIME)
        count_seconds(value, config, input->wall_ms);
    return true;
}
