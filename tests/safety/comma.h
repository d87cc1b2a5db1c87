/* A locale that writes a half as 0,5. */
#ifndef TESTS_COMMA_H
#define TESTS_COMMA_H

/* Makes it in the working directory and gives it to the whole process, or skips the test. */
void enter_comma_locale(void);

#endif
