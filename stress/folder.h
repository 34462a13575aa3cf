/* The folder through which the runner answers the command. */
#ifndef STRESS_FOLDER_H
#define STRESS_FOLDER_H

extern const char *run_folder;

/* Valid until the next call. */
const char *folder_path(const char *name);

/* Leaves the message in the file `error`, or failing that prints it, and exits with status 2. */
__attribute__((format(printf, 1, 2))) _Noreturn void give_up(const char *format, ...);

#endif
