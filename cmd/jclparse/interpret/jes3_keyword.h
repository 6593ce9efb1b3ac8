/* The keywords of JES3's statements. Each set fills the struct of that name in job/jes3.h. */
#ifndef INTERPRET_JES3_KEYWORD_H
#define INTERPRET_JES3_KEYWORD_H

#include "interpret/keyword.h"

/* MAIN's target is the whole JCT, since it can hold the job and change its class. */
extern const KeywordSet jes3_main_keywords;
extern const KeywordSet jes3_net_keywords, jes3_format_keywords, jes3_netacct_keywords;

typedef struct {
    Jes3DataSet data_set;
    bool passes_job; /* J=YES */
} Jes3DataSetDraft;

extern const KeywordSet jes3_data_set_keywords;

#endif
