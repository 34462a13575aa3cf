/* Inputs on disk. A failure here ends the worker with a message and STATUS_BAD_INPUT. */
#ifndef FUZZ_ENGINE_FILES_H
#define FUZZ_ENGINE_FILES_H

#include "fuzz/input/input.h"

#include <sys/types.h>

_Noreturn void refuse(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Returns the size, or -1 with errno set. */
ssize_t read_input_bytes(const char *path, uint8_t bytes[MAX_INPUT_SIZE]);

/* Refuses a file from a newer version of the format. */
void load_input(const char *path, struct input *input);

/* Readers see the whole file or none, whenever the writer is killed. */
void write_whole_file(const char *path, const void *bytes, size_t size);
void save_input(const char *path, const struct input *input);

#endif
