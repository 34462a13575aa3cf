/* Where the runtime, the headers and the bundled targets are: LIB in docs/worker.md. */
#ifndef CLI_LIBRARY_H
#define CLI_LIBRARY_H

#define CLANG "clang-" LINFUZZ_LLVM

/* The absolute path of this executable. */
const char *own_path(void);
const char *library_folder(void);
char *library_path(const char *name);
/* The same, but dies if there is no such file. */
char *library_file(const char *name);

#endif
