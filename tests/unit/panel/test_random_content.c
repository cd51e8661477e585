/*
 * Random commands against a model of docs/content.md. The model counts down tick by tick, where
 * the panels computes from the time and is advanced only at its own deadlines. So a late deadline
 * shows as a wrong picture, and a needless one as an advance that changed nothing.
 */
#include <stdio.h>

#include "rig.h"

#define CONFIG                                                                                     \
    BOX "[page a]\ndisplay = box\ntext = A\nseconds = 1\n"                                         \
        "[page b]\ndisplay = box\ntext = b\nseconds = 1\n"

enum { TICK_MS = 50, TURN_TICKS = 1000 / TICK_MS, BLINK_TICKS = 500 / TICK_MS, FOR_EVER = -1 };

static const char *const texts[] = {"1", "234", "5678", "90123", "456789CdEF"};

struct layer {
    const char *text; /* NULL: the pages */
    bool blink;
    int step_ticks;
    int age;
    int blink_age;
    int offset;
    int ticks_to_step;
    int ticks_to_end;
    int ticks_to_expiry;
};

struct model {
    struct layer layers[5]; /* the lasting one first */
    int count;
    int page_ticks;
};

static bool looks_alike(const struct layer *a, const struct layer *b)
{
    return a->text == b->text && a->blink == b->blink && a->step_ticks == b->step_ticks;
}

static void model_remove(struct model *model, int index)
{
    for (model->count--; index < model->count; index++)
        model->layers[index] = model->layers[index + 1];
}

static void carry_on(struct layer *layer, const struct layer *earlier)
{
    bool has_expired = earlier->text && earlier->ticks_to_expiry == 0;
    bool blinks_on = earlier->blink && earlier->age < 2 * BLINK_TICKS;
    layer->blink_age =
        !has_expired && (blinks_on || looks_alike(layer, earlier)) ? earlier->blink_age : 0;
    if (!looks_alike(layer, earlier) || has_expired)
        return;
    layer->age = earlier->age;
    layer->offset = earlier->offset;
    layer->ticks_to_step = earlier->ticks_to_step;
}

static void model_show(struct model *model, struct layer layer)
{
    layer.ticks_to_step = 3 * layer.step_ticks;
    if (layer.ticks_to_end == FOR_EVER) {
        carry_on(&layer, &model->layers[0]);
        model->layers[0] = layer;
        model->count = layer.text ? model->count : 1;
        return;
    }
    int top = model->count - 1;
    for (int i = top; i > 0; i--) {
        if (looks_alike(&layer, &model->layers[i]) || i == top)
            carry_on(&layer, &model->layers[i]);
        if (looks_alike(&layer, &model->layers[i]) ||
            model->layers[i].ticks_to_end <= layer.ticks_to_end)
            model_remove(model, i);
    }
    model->layers[model->count++] = layer;
    if (model->count > 1 + 3)
        model_remove(model, 1);
}

/* Returns whether a layer has ended. */
static bool model_tick(struct model *model)
{
    int count = model->count;
    model->page_ticks += !model->layers[count - 1].text;
    for (int i = count - 1; i >= 0; i--) {
        struct layer *layer = &model->layers[i];
        layer->age++;
        layer->blink_age++;
        layer->ticks_to_expiry -= layer->ticks_to_expiry > 0;
        if (layer->text && strlen(layer->text) > 4 && --layer->ticks_to_step == 0) {
            layer->offset = (layer->offset + 1) % ((int)strlen(layer->text) + 3);
            layer->ticks_to_step = (layer->offset == 0 ? 3 : 1) * layer->step_ticks;
        }
        if (layer->ticks_to_end > 0 && --layer->ticks_to_end == 0)
            model_remove(model, i);
    }
    return model->count != count;
}

static void assert_matches(struct rig *rig, const struct model *model)
{
    const struct layer *top = &model->layers[model->count - 1];
    char strip[64] = "    ";
    if (!top->text)
        strip[0] = "Ab"[model->page_ticks / TURN_TICKS % 2];
    else if (top->ticks_to_expiry == 0)
        memset(strip, '-', 4);
    else if (!top->blink || top->blink_age / BLINK_TICKS % 2 == 0)
        snprintf(strip, sizeof(strip), "%s   %s", top->text, top->text);
    char expected[5];
    snprintf(expected, sizeof(expected), "%.4s", strlen(strip) > 4 ? strip + top->offset : strip);
    assert_shows(rig, expected);
}

static void send_random_command(struct rig *rig, struct model *model, uint32_t *seed)
{
    uint32_t choice = test_random(seed, ARRAY_LENGTH(texts) + 1);
    struct layer layer = {.text = choice < ARRAY_LENGTH(texts) ? texts[choice] : NULL};
    layer.blink = test_random(seed, 4) == 0;
    layer.step_ticks = test_random(seed, 4) == 0 ? 1 : 3;
    layer.ticks_to_end = test_random(seed, 2) ? 1 + (int)test_random(seed, 80) : FOR_EVER;
    layer.ticks_to_expiry = test_random(seed, 3) == 0 ? 1 + (int)test_random(seed, 40) : FOR_EVER;
    model_show(model, layer);

    struct content content = text(layer.text ? layer.text : "");
    content.type = layer.text ? CONTENT_TEXT : CONTENT_CLEAR;
    content.blink = layer.blink;
    content.scroll_ms = (unsigned)layer.step_ticks * TICK_MS;
    content.duration_ms = layer.ticks_to_end == FOR_EVER ? 0 : layer.ticks_to_end * TICK_MS;
    content.expire_ms = layer.ticks_to_expiry == FOR_EVER ? 0 : layer.ticks_to_expiry * TICK_MS;
    rig_show(rig, content);
}

static void any_commands_give_the_frames_of_the_model_on_time(void **state)
{
    struct rig *rig = rig_start(state, CONFIG);
    struct model model = {.layers[0].ticks_to_end = FOR_EVER, .count = 1};
    uint32_t seed = test_seed(3);
    for (int tick = 0; tick < 100000; tick++) {
        bool is_busy = tick / 500 % 2;
        if (test_random(&seed, is_busy ? 3 : 40) == 0)
            send_random_command(rig, &model, &seed);
        if (test_random(&seed, 500) == 0)
            rig_reload(rig, CONFIG);
        assert_matches(rig, &model);

        unsigned frames = rig->frame_count;
        assert_true(rig->deadline_ms >= rig->now.monotonic_ms + TICK_MS);
        bool is_due = rig->deadline_ms == rig->now.monotonic_ms + TICK_MS;
        rig_wait(rig, TICK_MS);
        bool has_ended = model_tick(&model);
        assert_true(!is_due || has_ended || rig->frame_count > frames);
        assert_matches(rig, &model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(any_commands_give_the_frames_of_the_model_on_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
