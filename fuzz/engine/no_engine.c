/* For the static executable, which only replays: the fuzzers' runtimes do not link statically. */
#include "fuzz/engine/files.h"
#include "fuzz/engine/modes.h"

int engine_search(void) { refuse("this executable only replays; use linfuzz:run INPUT"); }

int engine_main(int argc, char **argv)
{
    (void)argc, (void)argv;
    return engine_search();
}
