/* `linfuzz doctor` builds and runs this to try the compiler, the linker and the C library. */
#include <stdlib.h>

int main(void) { return EXIT_SUCCESS; }
