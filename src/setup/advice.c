#include "self_test.h"

#include "base/utf8.h"
#include "chip/family.h"
#include "setup/setup.h"

static void print_wiring_checks(const struct panel_config *panel)
{
    printf("  - Power: VCC and GND reach the module, and GND is shared with this host.\n"
           "  - %s go to the pins that the configuration names. These are\n"
           "    GPIO line numbers, not places on the header.\n"
           "  - A module on 5 V needs a level shifter: it may not take 3.3 V for a high, and it\n"
           "    puts 5 V on this host's pins.\n"
           "  - The print on the chip says %s, or another name that ledkeyd --list gives for it.\n",
           panel->wiring.two_wire ? "CLK and DIO" : "STB, CLK and the data line",
           panel->board->chip_name);
    if (panel->wiring.two_wire)
        printf("  - Behind a level shifter, a module with large capacitors needs clock_khz = 2.\n");
}

void setup_print_sudo_advice(void)
{
    printf("Run it with sudo, and stop the service first, as that holds the pins:\n"
           "    sudo systemctl stop ledkeyd\n");
}

void advice_print_offline(struct console *console, const struct panel_config *panel)
{
    bool has_pins = console_stats(console).gpio_calls > 0;
    const char *problem = console_problem(console);
    char safe[1024];

    utf8_escape(safe, sizeof(safe), problem ? problem : "it did not take what was sent");
    printf("\nPanel %s FAILED: %s\n", panel->name, safe);
    if (has_pins) {
        printf("Check next:\n");
        print_wiring_checks(panel);
        printf("  - The data line has a pull-up of 1 to 10 kOhm, and no short to GND.\n");
        if (panel->board->chip->family->acknowledges && !panel->wiring.no_ack)
            printf(
                "  - The chip's ACK may not reach this host, as behind a one-way level shifter or\n"
                "    in some TV boxes. Add ack = no to the panel, and test it again.\n");
    } else if (strstr(safe, "busy") && strstr(safe, "ledkeyd")) {
        printf("Another ledkeyd holds the pins, most likely the running service. Stop it first:\n"
               "    sudo systemctl stop ledkeyd\n");
    } else if (strstr(safe, "ledkey-unbind@")) {
        printf(
            "The service takes the pins once they are free, so stop it before you test again.\n");
    } else if (strstr(safe, "no permission")) {
        setup_print_sudo_advice();
    } else {
        printf("Check next: ledkeyd --list shows this host's GPIO chips, and gpioinfo their lines\n"
               "and who holds them.\n");
    }
}

void advice_print_symptoms(const struct panel_config *panel)
{
    if (panel->wiring.simulated) {
        printf("\nThis panel is simulated. To test a real one, remove gpiochip = sim and name its "
               "pins.\n");
        return;
    }
    printf("\nCheck next, if the display stayed dark:\n");
    print_wiring_checks(panel);
    printf("If it flickered or showed noise: shorten the wires, or set clock_khz = %d.\n"
           "If it lit out of order, or a key had the wrong name: the board is wired differently.\n"
           "Try another from ledkeyd --list, or run ledkeyd --learn %s\n",
           panel->wiring.two_wire ? 20 : 100, panel->name);
}
