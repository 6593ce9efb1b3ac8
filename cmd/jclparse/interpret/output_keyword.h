/* Values that say how output is printed, for every statement that has them. */
#ifndef INTERPRET_OUTPUT_KEYWORD_H
#define INTERPRET_OUTPUT_KEYWORD_H

#include "interpret/keyword.h"

extern const KeywordSet output_keywords;

/* NAME, NODE.USER or (NODE,USER), into a char array. */
Taker take_destination;
/* (COUNT,ACTION) into an OutputLimit. The row's `most` is how many units the count stands for. */
Taker take_output_limit;

#endif
