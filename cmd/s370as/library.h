/* Where macros and COPY members come from: libraries and directories, searched in turn. */
#ifndef LIBRARY_H
#define LIBRARY_H

#include "assemble.h"
#include "data/library.h"
#include "data/records.h"

typedef struct {
    Library *library;
    Location location;
} SearchedLibrary;

/* A zeroed SearchList is empty. */
typedef VECTOR(SearchedLibrary) SearchList;

/* The location's strings must outlive the list. */
bool search_add(SearchList *list, const Location *location, Error *error);
MemberResult search_read(const SearchList *list, const char *name, CardFile *member, Error *error);
void search_free(SearchList *list);

/* Adds all the records that are left to a file that already has its name. */
bool cards_read_records(CardFile *file, RecordReader *reader, Error *error);

#endif
