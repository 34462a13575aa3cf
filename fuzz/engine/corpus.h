/* The corpus folder, which several workers may share. libFuzzer would write files in place, so the
 * worker keeps the folder itself and hands over what it reads as if it were mutants. */
#ifndef FUZZ_ENGINE_CORPUS_H
#define FUZZ_ENGINE_CORPUS_H

#include "fuzz/input/input.h"

#include <sys/types.h>

/* Lists the files of the corpus and of the seed folders. */
void corpus_open(void);

/* Now and then, writes what is waiting and looks for what other workers have added. */
void corpus_poll(void);

/* The next file not yet run; -1 if there is none. */
ssize_t corpus_next_unread(uint8_t bytes[MAX_INPUT_SIZE]);

/* The file is written by the next flush, so that the disk does not delay a finding. */
void corpus_add(const uint8_t *bytes, size_t size);
void corpus_flush(void);

size_t corpus_size(void);

#endif
