#include "comma.h"

#include "check.h"

#include <limits.h>
#include <locale.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

/* Turkish also has an I that is not the capital of i, and this code page has letters past ASCII. */
static void make_locale(void)
{
    char *arguments[] = {(char[]){"localedef"}, (char[]){"--inputfile=tr_TR"},
                         (char[]){"--charmap=ISO-8859-9"}, (char[]){"./comma"}, NULL};
    pid_t child;
    if (posix_spawnp(&child, arguments[0], NULL, NULL, arguments, environ) == 0)
        (void)waitpid(child, NULL, 0);
}

void enter_comma_locale(void)
{
    char folder[PATH_MAX];
    if (access("comma", F_OK) != 0)
        make_locale();
    assert_non_null(getcwd(folder, sizeof folder));
    assert_int_equal(setenv("LOCPATH", folder, 1), 0);
    const char *entered = setlocale(LC_ALL, "comma");
    assert_int_equal(unsetenv("LOCPATH"), 0);
    if (!entered) {
        print_message("localedef could not make tr_TR; Debian has it in the package locales\n");
        skip();
    }
    assert_string_equal(localeconv()->decimal_point, ",");
}
