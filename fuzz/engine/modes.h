/* The worker's modes. Each reads `options` and returns the exit status. */
#ifndef FUZZ_ENGINE_MODES_H
#define FUZZ_ENGINE_MODES_H

int mode_run(void);
int mode_features(void);
int mode_digests(void);
int mode_search(void);
int mode_shrink(void);
int mode_reschedule(void);
int mode_salvage(void);
int mode_explore(void);

/* One of libfuzzer.c, afl.c and no_engine.c defines these. */
int engine_main(int argc, char **argv);
int engine_search(void);

#endif
