/* An output data set of SORT. Records come to it with their RDW if they are variable. */
#ifndef SORT_SINK_H
#define SORT_SINK_H

#include "sort/reformat.h"

typedef struct {
    Utility *utility;
    char dd[MEMBER_SIZE];
    RecordWriter *writer;
    size_t skip;  /* the RDW */
    size_t limit; /* of a record's data */
    bool pad_with_zeros;
    Buffer padded;
} Sink;

/*
 * What the DD leaves open comes from the shape and from `like`, the input's attributes. Each
 * reports its own failure.
 */
bool sink_open(Sink *sink, const Shape *shape, Attributes like, bool reformatted);
bool sink_put(Sink *sink, const uint8_t *record, size_t length);
/* Harmless if it is not open. */
bool sink_close(Sink *sink, bool keep);

#endif
