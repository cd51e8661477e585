/* Warns of settings that are valid, but that their display would show badly. */
#include "readers.h"

static void check_text(const struct config *config, const struct legibility_checks *checks,
                       size_t display, const struct setting *setting)
{
    struct error error;
    if (setting && checks->text(config, display, setting->name, setting->value.text, &error) < 0)
        setting_warning(setting, "%s", error.text);
}

/* dial is NULL for a page that shows none. */
static void check_style(const struct config *config, const struct legibility_checks *checks,
                        size_t display, struct section *section, const struct dial_config *dial,
                        const struct number_style *style)
{
    check_text(config, checks, display, section_take(section, "prefix"));
    check_text(config, checks, display, section_take(section, "suffix"));
    const struct setting heading = {.diagnostics = section->diagnostics, .line = section->line};
    struct error error;
    if (dial && !dial->choices && checks->dial(config, display, dial, style, &error) < 0)
        setting_warning(&heading, "%s", error.text);
}

void legibility_warn(const struct config *config, struct document *document,
                     struct section *const *display_sections,
                     const struct legibility_checks *checks)
{
    for (size_t i = 0; i < config->display_count; i++) {
        check_text(config, checks, i, section_take(display_sections[i], "text"));
        if (config_panel_of(config, i))
            check_text(config, checks, i, section_take(display_sections[i], "exit_text"));
    }
    for (size_t i = 0; i < config->dial_count; i++) {
        const struct dial_config *dial = &config->dials[i];
        check_text(config, checks, dial->display,
                   section_take(document_section(document, "dial", i), "choices"));
        check_style(config, checks, dial->display, document_section(document, "dial", i), dial,
                    &dial->style);
    }
    for (size_t i = 0; i < config->page_count; i++) {
        const struct page_config *page = &config->pages[i];
        struct section *section = document_section(document, "page", i);
        /* A page that writes a dial as the dial does would only repeat its warning. */
        bool restyles = page->dial >= 0 &&
                        (section_take(section, "prefix") || section_take(section, "suffix") ||
                         page->display != config->dials[page->dial].display);
        check_text(config, checks, page->display, section_take(section, "text"));
        check_style(config, checks, page->display, section,
                    restyles ? &config->dials[page->dial] : NULL, &page->style);
    }
}
