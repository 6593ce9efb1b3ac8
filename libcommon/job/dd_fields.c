/* The fields of the SIOT and the JFCB. A new field takes the next tag of its table. */
#include "job/dd.h"

const char *const answer_names[] = {"default", "yes", "no", NULL};
static const char *const kind_names[] = {"data-set", "dummy", "in-stream", "sysout", "path", NULL};
static const char *const status_names[] = {"NEW", "OLD", "SHR", "MOD", NULL};
static const char *const disposition_names[] = {"default", "KEEP",    "DELETE", "PASS",
                                                "CATLG",   "UNCATLG", NULL};
static const char *const space_names[] = {"none", "TRK", "CYL", "blocks", "ABSTR", NULL};
static const char *const label_names[] = {"default", "SL", "SUL", "NL",  "NSL",
                                          "BLP",     "AL", "AUL", "LTM", NULL};
static const char *const placement_names[] = {"none", "volume", "temporary", "dedicated", "host",
                                              "tape", "spool",  "group",     NULL};
static const char *const use_names[] = {"default", "IN", "OUT", NULL};
static const char *const file_data_names[] = {"default", "TEXT", "BINARY", "RECORD", NULL};

static const Field origin_fields[] = {
    {1, "file", FIELD_TEXT, MEMBER(Origin, file)},
    {2, "line", FIELD_NUMBER, MEMBER(Origin, line)},
    {3, "statement", FIELD_NUMBER, MEMBER(Origin, statement)},
};
const Table origin_table = TABLE_OF("origin", Origin, origin_fields);

static const Field operand_fields[] = {
    {1, "keyword", FIELD_TEXT, MEMBER(Operand, keyword)},
    {2, "value", FIELD_TEXT, MEMBER(Operand, value)},
};
const Table operand_table = TABLE_OF("operand", Operand, operand_fields);

static const Field reference_fields[] = {
    {1, "step", FIELD_NUMBER, MEMBER(DdReference, step)},
    {2, "dd", FIELD_NUMBER, MEMBER(DdReference, dd)},
};
const Table reference_table = TABLE_OF("reference", DdReference, reference_fields);

static const Field printing_fields[] = {
    {1, "class", FIELD_CHARACTER, MEMBER(Printing, output_class)},
    {2, "writer", FIELD_NAME, MEMBER(Printing, writer)},
    {3, "form", FIELD_NAME, MEMBER(Printing, form)},
    {4, "destination", FIELD_NAME, MEMBER(Printing, destination)},
    {5, "fcb", FIELD_NAME, MEMBER(Printing, fcb)},
    {6, "ucs", FIELD_NAME, MEMBER(Printing, ucs)},
    {7, "copies", FIELD_NUMBER, MEMBER(Printing, copies)},
    {8, "hold", FIELD_CHOICE, MEMBER(Printing, hold), .choices = answer_names},
};
const Table printing_table = TABLE_OF("printing", Printing, printing_fields);

static const Field siot_fields[] = {
    {1, "name", FIELD_NAME, MEMBER(Siot, name)},
    {2, "kind", FIELD_CHOICE, MEMBER(Siot, kind), .choices = kind_names},
    {3, "status", FIELD_CHOICE, MEMBER(Siot, status), .choices = status_names},
    {4, "normal", FIELD_CHOICE, MEMBER(Siot, normal), .choices = disposition_names},
    {5, "abnormal", FIELD_CHOICE, MEMBER(Siot, abnormal), .choices = disposition_names},
    {6, "unit", FIELD_NAME, MEMBER(Siot, unit)},
    {7, "unit-count", FIELD_NUMBER, MEMBER(Siot, unit_count)},
    {8, "parallel-mount", FIELD_FLAG, MEMBER(Siot, parallel_mount)},
    {9, "defer-mount", FIELD_FLAG, MEMBER(Siot, defer_mount)},
    {10, "unit-affinity", FIELD_NAME, MEMBER(Siot, unit_affinity)},
    {11, "private-volume", FIELD_FLAG, MEMBER(Siot, private_volume)},
    {12, "retain-volume", FIELD_FLAG, MEMBER(Siot, retain_volume)},
    {13, "volume-of", FIELD_TABLE, MEMBER(Siot, volume_of), .table = &reference_table},
    {14, "volume-dsname", FIELD_NAME, MEMBER(Siot, volume_dsname)},
    {15, "dcb-dsname", FIELD_NAME, MEMBER(Siot, dcb_dsname)},
    {16, "same-as", FIELD_TABLE, MEMBER(Siot, same_as), .table = &reference_table},
    {17, "printing", FIELD_TABLE, MEMBER(Siot, printing), .table = &printing_table},
    {18, "output-limit", FIELD_NUMBER, MEMBER(Siot, output_limit)},
    {19, "output", FIELD_TEXTS, MEMBER(Siot, outputs)},
    {20, "free-at-close", FIELD_FLAG, MEMBER(Siot, free_at_close)},
    {21, "data", FIELD_BYTES, MEMBER(Siot, data)},
    {22, "records", FIELD_NUMBER, MEMBER(Siot, records)},
    {23, "recorded", FIELD_LIST, MEMBER(Siot, recorded), .table = &operand_table},
    {24, "origin", FIELD_TABLE, MEMBER(Siot, origin), .role = ROLE_SOURCE, .table = &origin_table},
    {25, "spool-number", FIELD_NUMBER, MEMBER(Siot, spool_number), .role = ROLE_STATE},
    {26, "allocated", FIELD_FLAG, MEMBER(Siot, allocated), .role = ROLE_STATE},
    {27, "created", FIELD_FLAG, MEMBER(Siot, created), .role = ROLE_STATE},
    {28, "found-in-catalog", FIELD_FLAG, MEMBER(Siot, found_in_catalog), .role = ROLE_STATE},
    {29, "passed", FIELD_FLAG, MEMBER(Siot, passed), .role = ROLE_STATE},
    {30, "disposed", FIELD_FLAG, MEMBER(Siot, disposed), .role = ROLE_STATE},
    {31, "io-count", FIELD_NUMBER, MEMBER(Siot, io_count), .role = ROLE_STATE},
    {32, "dynamic", FIELD_FLAG, MEMBER(Siot, dynamic), .role = ROLE_STATE},
    {33, "borrowed", FIELD_FLAG, MEMBER(Siot, borrowed), .role = ROLE_STATE},
    {34, "placement", FIELD_CHOICE, MEMBER(Siot, placement), .role = ROLE_STATE,
     .choices = placement_names},
    {35, "received", FIELD_TABLE, MEMBER(Siot, received), .role = ROLE_STATE,
     .table = &reference_table},
    {36, "data-origin", FIELD_TABLE, MEMBER(Siot, data_origin), .role = ROLE_SOURCE,
     .table = &origin_table},
    {37, "was-mod", FIELD_FLAG, MEMBER(Siot, was_mod), .role = ROLE_STATE},
};
const Table siot_table = TABLE_OF("siot", Siot, siot_fields);

static const Field attributes_fields[] = {
    {1, "dsorg", FIELD_NUMBER, MEMBER(Attributes, dsorg)},
    {2, "recfm", FIELD_NUMBER, MEMBER(Attributes, recfm)},
    {3, "lrecl", FIELD_NUMBER, MEMBER(Attributes, lrecl)},
    {4, "blksize", FIELD_NUMBER, MEMBER(Attributes, blksize)},
    {5, "keylen", FIELD_NUMBER, MEMBER(Attributes, keylen)},
};
static const Table attributes_table = TABLE_OF("attributes", Attributes, attributes_fields);

static const Field dcb_options_fields[] = {
    {1, "rkp", FIELD_NUMBER, MEMBER(DcbOptions, rkp)},
    {2, "bufno", FIELD_NUMBER, MEMBER(DcbOptions, bufno)},
    {3, "bufl", FIELD_NUMBER, MEMBER(DcbOptions, bufl)},
    {4, "ncp", FIELD_NUMBER, MEMBER(DcbOptions, ncp)},
    {5, "limct", FIELD_NUMBER, MEMBER(DcbOptions, limct)},
    {6, "optcd", FIELD_NUMBER, MEMBER(DcbOptions, optcd)},
    {7, "eropt", FIELD_NUMBER, MEMBER(DcbOptions, eropt)},
    {8, "bftek", FIELD_CHARACTER, MEMBER(DcbOptions, bftek)},
    {9, "bfaln", FIELD_CHARACTER, MEMBER(DcbOptions, bfaln)},
};
static const Table dcb_options_table = TABLE_OF("dcb-options", DcbOptions, dcb_options_fields);

static const Field space_fields[] = {
    {1, "unit", FIELD_CHOICE, MEMBER(JclSpace, unit), .choices = space_names},
    {2, "block-length", FIELD_NUMBER, MEMBER(JclSpace, block_length)},
    {3, "primary", FIELD_NUMBER, MEMBER(JclSpace, primary)},
    {4, "secondary", FIELD_NUMBER, MEMBER(JclSpace, secondary)},
    {5, "directory", FIELD_NUMBER, MEMBER(JclSpace, directory)},
    {6, "release", FIELD_FLAG, MEMBER(JclSpace, release)},
    {7, "contiguous", FIELD_FLAG, MEMBER(JclSpace, contiguous)},
    {8, "round", FIELD_FLAG, MEMBER(JclSpace, round)},
};
static const Table space_table = TABLE_OF("space", JclSpace, space_fields);

static const Field jfcb_fields[] = {
    {1, "dsname", FIELD_NAME, MEMBER(Jfcb, dsname)},
    {2, "member", FIELD_NAME, MEMBER(Jfcb, member)},
    {3, "temporary", FIELD_FLAG, MEMBER(Jfcb, temporary)},
    {4, "relative", FIELD_FLAG, MEMBER(Jfcb, relative)},
    {5, "generation", FIELD_SIGNED, MEMBER(Jfcb, generation)},
    {6, "volume", FIELD_TEXTS, MEMBER(Jfcb, volumes)},
    {7, "volume-sequence", FIELD_NUMBER, MEMBER(Jfcb, volume_sequence)},
    {8, "volume-count", FIELD_NUMBER, MEMBER(Jfcb, volume_count)},
    {9, "file-sequence", FIELD_NUMBER, MEMBER(Jfcb, file_sequence)},
    {10, "label", FIELD_CHOICE, MEMBER(Jfcb, label), .choices = label_names},
    {11, "label-use", FIELD_CHOICE, MEMBER(Jfcb, label_use), .choices = use_names},
    {12, "expires", FIELD_NUMBER, MEMBER(Jfcb, expires)},
    {13, "retention-days", FIELD_NUMBER, MEMBER(Jfcb, retention_days)},
    {14, "dcb", FIELD_TABLE, MEMBER(Jfcb, dcb), .table = &attributes_table},
    {15, "dcb-options", FIELD_TABLE, MEMBER(Jfcb, dcb_options), .table = &dcb_options_table},
    {16, "space", FIELD_TABLE, MEMBER(Jfcb, space), .table = &space_table},
    {17, "library", FIELD_FLAG, MEMBER(Jfcb, library)},
    {18, "path", FIELD_TEXT, MEMBER(Jfcb, path)},
    {19, "file-data", FIELD_CHOICE, MEMBER(Jfcb, file_data), .choices = file_data_names},
    {20, "path-options", FIELD_NUMBER, MEMBER(Jfcb, path_options)},
    {21, "path-mode", FIELD_NUMBER, MEMBER(Jfcb, path_mode)},
    {22, "path-normal", FIELD_CHOICE, MEMBER(Jfcb, path_normal), .choices = disposition_names},
    {23, "path-abnormal", FIELD_CHOICE, MEMBER(Jfcb, path_abnormal), .choices = disposition_names},
    {24, "allocated-name", FIELD_NAME, MEMBER(Jfcb, allocated_name), .role = ROLE_STATE},
    {25, "allocated-volume", FIELD_NAME, MEMBER(Jfcb, allocated_volume), .role = ROLE_STATE},
    {26, "allocated-path", FIELD_TEXT, MEMBER(Jfcb, allocated_path), .role = ROLE_STATE},
};
const Table jfcb_table = TABLE_OF("jfcb", Jfcb, jfcb_fields);

static const Field dd_fields[] = {
    {1, "siot", FIELD_TABLE, MEMBER(Dd, siot), .table = &siot_table},
    {2, "jfcb", FIELD_TABLE, MEMBER(Dd, jfcb), .table = &jfcb_table},
};
const Table dd_table = TABLE_OF("dd", Dd, dd_fields);
