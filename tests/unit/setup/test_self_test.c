/* The self-test on a faulty emulated module. It has no setting for faults, so the linker passes its
 * calls of scanner_submit through a function that injects one. */
#include <stdio.h>
#include <unistd.h>

#include "scan/scanner.h"
#include "setup/setup.h"
#include "unit.h"

static struct sim_request fault;
static bool fault_is_due;

void real_submit(struct scanner *scanner, size_t panel,
                 const struct frame *frame) __asm__("__real_scanner_submit");
void faulty_submit(struct scanner *scanner, size_t panel,
                   const struct frame *frame) __asm__("__wrap_scanner_submit");

void faulty_submit(struct scanner *scanner, size_t panel, const struct frame *frame)
{
    if (fault_is_due)
        assert_int_equal(scanner_simulate(scanner, panel, &fault, 1), 0);
    fault_is_due = false;
    real_submit(scanner, panel, frame);
}

static void refuse_config(void *userdata, const char *line)
{
    (void)userdata;
    fail_msg("%s", line);
}

static void assert_fails(struct sim_request request, const char *cause, const char *advice)
{
    static const char text[] = "[panel desk]\nchip = tm1638\ngpiochip = sim\n";
    struct config *config;
    char output[8192] = "";
    FILE *file = tmpfile();
    int real_stdout = dup(STDOUT_FILENO);

    assert_non_null(file);
    assert_int_equal(
        config_parse(&config, "ledkeyd.ini", text, strlen(text),
                     &(struct config_reporter){.report = refuse_config, .userdata = NULL}),
        0);
    fault = request;
    fault_is_due = true;
    fflush(stdout);
    dup2(fileno(file), STDOUT_FILENO);
    int status = setup_self_test(config, NULL);
    fflush(stdout);
    dup2(real_stdout, STDOUT_FILENO);
    assert_true(pread(fileno(file), output, sizeof(output) - 1, 0) > 0);
    close(real_stdout);
    fclose(file);
    config_free(config);

    assert_contains(output, cause);
    assert_contains(output, advice);
    assert_int_equal(status, 1);
}

static void test_unplugged(void **state)
{
    (void)state;
    assert_fails((struct sim_request){SIM_REQUEST_PLUGGED, 0}, "FAILED: the chip does not answer",
                 "VCC and GND");
}

static void test_stuck_low(void **state)
{
    (void)state;
    assert_fails((struct sim_request){SIM_REQUEST_STUCK_LOW, 1},
                 "FAILED: the data line is stuck low", "pull-up of");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_unplugged),
        cmocka_unit_test(test_stuck_low),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
