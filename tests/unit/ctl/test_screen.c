/* The drawing of the view, at sizes and with boards that no test in a terminal could go through. */
#include "unit.h"

#include "view/screen.h"

enum { LIT = 0xFF0000 };

static int count_lit(enum face face, struct scene_digit digit)
{
    struct canvas *canvas = canvas_new((struct look){DEPTH_TRUE, true}, 24, 12);
    face_draw(canvas, 0, 0, face, &digit, LIT, COLOR_NONE);
    int count = 0;
    for (int i = 0; i < canvas->width * canvas->height; i++)
        count += (canvas->cells[i].ink == LIT) + (canvas->cells[i].paper == LIT);
    canvas_free(canvas);
    return count;
}

static void every_face_shows_every_part(void **state)
{
    (void)state;
    for (enum face face = FACE_LARGE; face <= FACE_TEXT_SMALL; face++) {
        for (int variant = 0; variant < (face == FACE_SMALL || face == FACE_TEXT_SMALL ? 2 : 4);
             variant++) {
            struct scene_digit digit = {.brightness = 1, .has_dot = true, .has_colon = true};
            digit.upside_down = variant & 1;
            digit.fourteen_segments = variant & 2;
            for (int part = 0; part < PART_COUNT; part++) {
                digit.pattern = (uint16_t)(1U << part);
                bool exists = digit.fourteen_segments || part <= PART_DOT || part == PART_COLON;
                assert_int_equal(count_lit(face, digit) > 0, exists);
            }
        }
    }
}

static bool shows(const struct canvas *canvas, const char *text)
{
    AUTO_FREE char *printed = NULL;
    size_t size;
    FILE *stream = open_memstream(&printed, &size);
    assert_non_null(stream);
    struct canvas plain = *canvas;
    plain.look.depth = DEPTH_NONE;
    for (int row = 0; row < canvas->height; row++)
        canvas_print_row(&plain, row, stream);
    fclose(stream);
    return strstr(printed, text);
}

static void random_scene(struct scene *scene, uint32_t *seed)
{
    *scene = (struct scene){.node = "node", .name = "desk", .title = "", .status = "online"};
    scene->digit_count = (int)test_random(seed, 40);
    scene->led_count = (int)test_random(seed, 20);
    scene->key_count = 1 + (int)test_random(seed, 32);
    for (int i = 0; i < scene->digit_count; i++)
        scene->digits[i] = (struct scene_digit){.has_colon = test_random(seed, 4) == 0,
                                                .fourteen_segments = test_random(seed, 20) == 0};
    for (int i = 0; i < scene->led_count; i++)
        scene->leds[i] = (struct scene_led){"led", NULL};
    for (int i = 0; i < scene->key_count; i++)
        scene->keys[i] = (struct scene_key){.name = i == scene->key_count - 1 ? "last" : "key"};
}

/* If there is room for the heading, then the last key and the note are on the screen too. */
static void a_board_is_never_cut_off(void **state)
{
    (void)state;
    uint32_t seed = test_seed(1);
    int whole = 0;
    for (int round = 0; round < 200; round++) {
        struct scene scene;
        random_scene(&scene, &seed);
        scene.note = "note";
        struct look look = {test_random(&seed, 3), test_random(&seed, 2)};
        int width = 12 + (int)test_random(&seed, 150);
        int height = 1 + (int)test_random(&seed, 50);
        struct canvas *canvas = canvas_new(look, width, height);
        assert_in_range(screen_draw(canvas, &scene), 1, height);
        if (shows(canvas, "online")) {
            assert_true(shows(canvas, "last") && shows(canvas, "note"));
            whole++;
        }
        canvas_free(canvas);
    }
    assert_true(whole > 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_face_shows_every_part),
        cmocka_unit_test(a_board_is_never_cut_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
