/* ledkeyd's command line, signals and event loop. */
#include <getopt.h>
#include <signal.h>

#include "api/command.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/thread.h"
#include "build_config.h"
#include "config/config.h"
#include "daemon.h"
#include "panel/legibility.h"
#include "setup/setup.h"

enum mode {
    MODE_RUN,
    MODE_CHECK = 256, /* past every short option */
    MODE_LIST,
    MODE_SELF_TEST,
    MODE_LEARN,
    MODE_IMPORT,
    MODE_HELP,
    MODE_VERSION,
};

struct options {
    enum mode mode;
    const char *config_path;
    const char *operand; /* the mode's panel or file */
    const char *output;
};

static const char HELP[] =
    "Usage: ledkeyd [-c FILE] [--check | --list | --self-test [PANEL] | --learn PANEL]\n"
    "       ledkeyd --import FILE\n"
    "Drives TM1638-family LED and key panels, and serves them over MQTT.\n"
    "\n"
    "  -c, --config FILE        the configuration (default: " LEDKEY_CONFIG_FILE ")\n"
    "      --check              validate it, touching no pin and no network\n"
    "      --list               list the known chips and boards, and this host's GPIO chips\n"
    "      --self-test [PANEL]  name the pins, measure the data line, walk the LEDs, print keys\n"
    "      --learn PANEL        find out an unknown board's wiring and write its board file\n"
    "      --import FILE        turn a TV box's OpenVFD vfd.conf into a board file\n"
    "  -o, --output FILE        where --learn or --import writes it\n"
    "  -h, --help               show this help\n"
    "      --version            show the version\n"
    "\n"
    "With none of these it runs in the foreground and logs to stderr. SIGHUP reloads the file.\n"
    "Exit status: 0 done, 1 failed, 2 wrong usage or configuration.\n";

/* cause may be NULL where getopt has given it. */
static bool refuse_usage(const char *cause, const char *word)
{
    if (cause)
        fprintf(stderr, "ledkeyd: %s%s\n", cause, word ? word : "");
    fputs("Try 'ledkeyd --help'.\n", stderr);
    return false;
}

static bool parse_options(struct options *options, int argc, char **argv)
{
    static const struct option known[] = {
        {"config", required_argument, NULL, 'c'},
        {"output", required_argument, NULL, 'o'},
        {"check", no_argument, NULL, MODE_CHECK},
        {"list", no_argument, NULL, MODE_LIST},
        {"self-test", optional_argument, NULL, MODE_SELF_TEST},
        {"learn", required_argument, NULL, MODE_LEARN},
        {"import", required_argument, NULL, MODE_IMPORT},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, MODE_VERSION},
        {0},
    };
    for (int option; (option = getopt_long(argc, argv, "c:o:h", known, NULL)) != -1;) {
        if (option == '?')
            return refuse_usage(NULL, NULL);
        if (option == 'h' || option == MODE_VERSION) {
            options->mode = option == 'h' ? MODE_HELP : MODE_VERSION;
            return true;
        }
        if (option == 'c') {
            options->config_path = optarg;
        } else if (option == 'o') {
            options->output = optarg;
        } else if (options->mode == MODE_RUN) {
            options->mode = (enum mode)option;
            options->operand = optarg;
        } else {
            return refuse_usage(
                "give only one of --check, --list, --self-test, --learn and --import", NULL);
        }
    }

    if (options->mode == MODE_SELF_TEST && !options->operand && optind < argc)
        options->operand = argv[optind++];
    if (optind < argc)
        return refuse_usage("a configuration file is named with -c; unexpected: ", argv[optind]);
    if (options->output && options->mode != MODE_LEARN && options->mode != MODE_IMPORT)
        return refuse_usage("--output goes with --learn or --import", NULL);
    return true;
}

static void print_config_error(void *userdata, const char *line)
{
    (void)userdata;
    fprintf(stderr, "%s\n", line);
}

static void print_config_warning(void *userdata, const char *line)
{
    (void)userdata;
    fprintf(stderr, "warning: %s\n", line);
}

static int print_summary(const struct config *config)
{
    size_t displays = config->display_count - config->panel_count;
    printf("%s is valid: %zu panel%s, %zu further display%s, %zu page%s\n", config->path,
           config->panel_count, text_plural(config->panel_count), displays, text_plural(displays),
           config->page_count, text_plural(config->page_count));
    return EXIT_SUCCESS;
}

static int run_with_config(const struct options *options)
{
    const struct config_reporter reporter = {.report = print_config_error,
                                             .warn = print_config_warning,
                                             .read_command = command_read_action,
                                             .legibility = &legibility_checks};
    struct config *config = NULL;
    int result = config_load(&config, options->config_path, &reporter);
    if (result == -EACCES && options->mode == MODE_CHECK)
        puts("Run it with sudo: the file may hold a password, so it is private.");
    else if (result == -EACCES)
        setup_print_sudo_advice();
    if (result < 0)
        return EXIT_USAGE;

    int status = options->mode == MODE_CHECK ? print_summary(config)
                 : options->mode == MODE_SELF_TEST
                     ? setup_self_test(config, options->operand)
                     : setup_learn(config, options->operand, options->output);
    config_free(config);
    return status;
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *signal, void *userdata)
{
    (void)source;
    struct daemon *daemon = *(struct daemon **)userdata;
    if (signal->ssi_signo == SIGHUP)
        daemon_reload(daemon);
    else
        daemon_stop(daemon);
    return 0;
}

static int run_daemon(const char *config_path)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a size limit on the state file is a warning, like a full disk */
    thread_shorten_time_slice();

    /* The signals are blocked before any thread starts, so that every thread inherits that. */
    static const int signals[] = {SIGTERM, SIGINT, SIGHUP};
    struct daemon *daemon = NULL;
    sd_event *event = NULL;
    int result = sd_event_new(&event);
    for (size_t i = 0; i < ARRAY_LENGTH(signals) && result >= 0; i++)
        result = sd_event_add_signal(event, NULL, signals[i] | SD_EVENT_SIGNAL_PROCMASK, on_signal,
                                     &daemon);
    if (result >= 0)
        result = daemon_start(&daemon, event, config_path);
    if (result == EXIT_SUCCESS)
        result = sd_event_loop(event);
    if (result < 0)
        log_error("the event loop failed: %s", strerror(-result));
    daemon_free(daemon);
    sd_event_unref(event);
    return result < 0 ? EXIT_FAILURE : result;
}

int main(int argc, char **argv)
{
    cJSON_InitHooks(&(cJSON_Hooks){xmalloc, free});

    struct options options = {.config_path = LEDKEY_CONFIG_FILE};
    if (!parse_options(&options, argc, argv))
        return EXIT_USAGE;

    switch (options.mode) {
    case MODE_RUN:
        return run_daemon(options.config_path);
    case MODE_HELP:
        fputs(HELP, stdout);
        return EXIT_SUCCESS;
    case MODE_VERSION:
        puts("ledkeyd " LEDKEY_VERSION);
        return EXIT_SUCCESS;
    case MODE_IMPORT:
        return setup_import(options.operand, options.output);
    case MODE_LIST:
        return setup_list(options.config_path);
    default:
        return run_with_config(&options);
    }
}
