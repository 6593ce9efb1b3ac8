/* The items of BUILD, OVERLAY, PUSH and a report's headers and trailers. */
#ifndef SORT_ITEM_H
#define SORT_ITEM_H

#include "sort/edit.h"
#include "sort/expression.h"

typedef enum {
    ITEM_CONSTANT,
    ITEM_FIELD,
    ITEM_REST, /* of a variable record, from a position */
    ITEM_HEX,
    ITEM_JUSTIFY, /* JFY and SQZ */
    ITEM_LOOKUP,  /* CHANGE */
    ITEM_NUMBER,
    ITEM_SEQUENCE,
    ITEM_BREAK, /* a slash: a new output record */
    ITEM_GROUP_NUMBER,
    ITEM_PLACE_IN_GROUP,
    /* Only in a report: */
    ITEM_PAGE,
    ITEM_COUNT,
    ITEM_TOTAL,
    ITEM_MINIMUM,
    ITEM_MAXIMUM,
    ITEM_AVERAGE,
} ItemKind;

/* A constant, or with no data a field of the record. */
typedef struct {
    Record bytes;
    Field field;
} Replacement;

typedef struct {
    ItemKind kind;
    uint32_t at, length; /* in the output */
    Field field;
    Record constant, tail;      /* for JUSTIFY: LEAD and TRAIL */
    const uint8_t *translation; /* of a field, or NULL */
    const Expression *expression;
    Edit edit;
    /* JUSTIFY */
    bool to_right, squeeze;
    Record middle, blanked;
    /* LOOKUP: what is looked for and what it becomes, in turn, and then NOMATCH if count is odd */
    Replacement *table;
    size_t table_count;
    /* SEQUENCE and the statistics, which change as records pass */
    Number start, increment, value;
    uint64_t seen;
    uint8_t *previous; /* of the RESTART field */
} Item;

typedef enum { LIST_BUILD, LIST_OVERLAY, LIST_PUSH, LIST_LINES, LIST_REPORT } ListKind;

typedef struct {
    Item *items;
    size_t count;
    size_t reach;  /* of the fields that it reads */
    size_t length; /* of the longest record that it writes, without an ITEM_REST */
    bool has_rest;
    Number page, group, place; /* for the items that show those; the user sets them */
} ItemList;

/* Where each record but the last ends, in output that has several. */
typedef VECTOR(size_t) Breaks;

bool items_parse(Scope *scope, const Operand *list, ListKind kind, ItemList *items);

/*
 * Writes the items into `out`, which grows with blanks as need be. The record is at least the
 * list's reach long; if it is NULL, `out` is read as it changes. Fails on bad data.
 */
bool items_apply(ItemList *items, const Record *record, Buffer *out, Breaks *breaks, Error *error);
/* For a report: adds a record to the statistics, and starts them again. */
bool items_gather(ItemList *items, const Record *record, Error *error);
void items_reset(ItemList *items);

#endif
