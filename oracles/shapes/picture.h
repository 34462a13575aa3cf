/* The picture of the structure that a shape check last found broken. It is a copy, so it outlives
 * the structure. */
#ifndef ORACLES_SHAPES_PICTURE_H
#define ORACLES_SHAPES_PICTURE_H

#include <jansson.h>

/* The report's "structure", or NULL if no check has failed since the last reset. */
json_t *shape_picture_json(void);

void shape_picture_reset(void);

#endif
