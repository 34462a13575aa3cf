#include "cli/digest.h"

#include "cli/files.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

char *digest_bytes(const void *bytes, size_t size)
{
    XXH128_hash_t hash = XXH3_128bits(bytes, size);
    return format("%016" PRIx64 "%016" PRIx64, hash.high64, hash.low64);
}

char *digest_words(const struct words *words)
{
    const char *text = words_quote(words);
    return digest_bytes(text, strlen(text));
}

char *digest_file(const char *path)
{
    size_t size;
    char *bytes = try_read_file(path, &size);
    char *digest = bytes ? digest_bytes(bytes, size) : NULL;
    free(bytes);
    return digest;
}
