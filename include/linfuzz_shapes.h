/* Ready-made invariant checks for an adapter's `check`. Included by linfuzz.h. */
#ifndef LINFUZZ_SHAPES_H
#define LINFUZZ_SHAPES_H

#endif
