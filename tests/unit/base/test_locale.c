/* [daemon] locale. The test makes its own locales with localedef, as a host may have none. */
#include "unit.h"

#include <ftw.h>
#include <locale.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/time_format.h"

#define SUNDAY_IN_MARCH_MS INT64_C(1772359200000) /* 2026-03-01T10:00:00Z */

static char folder[] = "/tmp/ledkey-locale-XXXXXX";

static const char names[] =
    "LC_CTYPE\nEND LC_CTYPE\nLC_TIME\n"
    "day \"Sonntag\";\"b\";\"c\";\"d\";\"e\";\"f\";\"g\"\n"
    "mon \"a\";\"b\";\"M<U00E4>rz\";\"d\";\"e\";\"f\";\"g\";\"h\";\"i\";\"j\";\"k\";\"l\"\n"
    "END LC_TIME\n";

/* It has ASCII and an a with an umlaut, in the given bytes. */
static void make_locale(const char *name, const char *encoding, const char *umlaut)
{
    AUTO_FREE char *charmap =
        xasprintf("<code_set_name> %s\n<escape_char> /\n<mb_cur_max> 2\nCHARMAP\n"
                  "<U0000>..<U007F> /x00\n<U00E4> %s\nEND CHARMAP\n",
                  encoding, umlaut);
    assert_int_equal(file_create("charmap", 0600, charmap), 0);
    /* It warns of all that the locale lacks, and its exit status tells of that too. */
    AUTO_FREE char *command =
        xasprintf("localedef -c -f ./charmap -i ./names ./%s 2>/dev/null", name);
    assert_true(system(command) >= 0); // NOLINT(cert-env33-c)
    unlink("charmap");
}

static int make_locales(void **state)
{
    (void)state;
    if (!mkdtemp(folder) || chdir(folder) < 0 || file_create("names", 0600, names) < 0)
        return -1;
    make_locale("xx_XX.UTF-8", "UTF-8", "/xc3/xa4");
    make_locale("yy_YY.ISO-8859-1", "ISO-8859-1", "/xe4");
    return setenv("LOCPATH", folder, true);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

static int remove_locales(void **state)
{
    (void)state;
    return nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void assert_names(const char *expected)
{
    char text[TEXT_SIZE];
    time_format_apply("%A %B", SUNDAY_IN_MARCH_MS, "UTC", text);
    assert_string_equal(text, expected);
}

static void only_the_setting_changes_the_names(void **state)
{
    (void)state;
    setenv("LC_ALL", "xx_XX.UTF-8", true);
    time_format_use_locale(NULL);
    assert_names("Sunday March");

    assert_int_equal(time_format_check_locale("xx_XX.UTF-8", NULL), 0);
    time_format_use_locale("xx_XX.UTF-8");
    assert_names("Sonntag März");
    assert_true(uselocale(NULL) == LC_GLOBAL_LOCALE);

    time_format_use_locale(NULL); /* a reload that removes the setting */
    assert_names("Sunday March");
}

static void a_locale_must_be_installed_and_utf8(void **state)
{
    (void)state;
    assert_int_equal(time_format_check_locale("zz_ZZ.UTF-8", NULL), -ENOENT);
    assert_int_equal(time_format_check_locale("yy_YY.ISO-8859-1", NULL), -EINVAL);
    assert_int_equal(time_format_check_locale("C", NULL), 0);
}

/* With LOCPATH, glibc's newlocale never frees its copy of that variable. */
const char *suppress_leaks(void) __asm__("__lsan_default_suppressions");
const char *suppress_leaks(void)
{
    return "leak:argz_add_sep\n";
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_the_setting_changes_the_names),
        cmocka_unit_test(a_locale_must_be_installed_and_utf8),
    };
    return cmocka_run_group_tests(tests, make_locales, remove_locales);
}
