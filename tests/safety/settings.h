/* What belongs to the host, set to unusual values so that a change shows. */
#ifndef TESTS_SETTINGS_H
#define TESTS_SETTINGS_H

/* Runs the job, and fails the test if signal handlers or their mask, the rand() sequence, the
 * OpenMP settings, the locale or the floating-point mode has changed. */
void assert_settings_survive(void (*job)(void));

/* For the job's callbacks: the same check, of all but rand(). */
void assert_settings_hold(void);

#endif
