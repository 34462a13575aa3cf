/* 128-bit XXH3 digests as hex digits. They tell contents apart; they do not resist forgery. */
#ifndef CLI_DIGEST_H
#define CLI_DIGEST_H

#include "cli/text.h"

char *digest_bytes(const void *bytes, size_t size);
char *digest_words(const struct words *words);
/* NULL, with errno set, if the file cannot be read. */
char *digest_file(const char *path);

#endif
