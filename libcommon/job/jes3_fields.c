/* The fields of the JES3 tables. A new field takes the next tag of its table. */
#include "job/jes3.h"

static const char *const limit_names[] = {"WARNING", "CANCEL", "DUMP", NULL};
static const char *const cycle_names[] = {"none", "WEEKLY", "MONTHLY", "YEARLY", NULL};
static const char *const system_names[] = {"ANY", "JGLOBAL", "JLOCAL", "only", "except", NULL};
static const char *const failure_names[] = {"default", "RESTART", "CANCEL", "HOLD", "PRINT", NULL};
static const char *const setup_names[] = {"default", "JOB",  "HWS",    "THWS",
                                          "DHWS",    "only", "except", NULL};
static const char *const fetch_names[] = {"default", "ALL",    "NONE", "SETUP",
                                          "only",    "except", NULL};
static const char *const rate_names[] = {"default", "LOW", "MED", "HIGH", NULL};
static const char *const action_names[] = {"default", "D", "F", "R", NULL};
static const char *const resubmission_names[] = {"HOLD", "NOHO", "FLSH", NULL};
static const char *const spacing_names[] = {"default", "PROGRAM", "SINGLE",
                                            "DOUBLE",  "TRIPLE",  NULL};

static const Field limit_fields[] = {
    {1, "most", FIELD_NUMBER, MEMBER(OutputLimit, most)},
    {2, "action", FIELD_CHOICE, MEMBER(OutputLimit, action), .choices = limit_names},
};
static const Table limit_table = TABLE_OF("limit", OutputLimit, limit_fields);

static const Field deadline_fields[] = {
    {1, "type", FIELD_CHARACTER, MEMBER(Deadline, type)},
    {2, "minute", FIELD_NUMBER, MEMBER(Deadline, minute)},
    {3, "date", FIELD_NUMBER, MEMBER(Deadline, date)},
    {4, "cycle", FIELD_CHOICE, MEMBER(Deadline, cycle), .choices = cycle_names},
    {5, "day", FIELD_NUMBER, MEMBER(Deadline, day)},
};
static const Table deadline_table = TABLE_OF("deadline", Deadline, deadline_fields);

static const Field main_fields[] = {
    {1, "class", FIELD_NAME, MEMBER(Jes3Main, job_class)},
    {2, "system", FIELD_CHOICE, MEMBER(Jes3Main, system), .choices = system_names},
    {3, "main", FIELD_TEXTS, MEMBER(Jes3Main, mains)},
    {4, "lines", FIELD_TABLE, MEMBER(Jes3Main, lines), .table = &limit_table},
    {5, "cards", FIELD_TABLE, MEMBER(Jes3Main, cards), .table = &limit_table},
    {6, "pages", FIELD_TABLE, MEMBER(Jes3Main, pages), .table = &limit_table},
    {7, "bytes", FIELD_TABLE, MEMBER(Jes3Main, bytes), .table = &limit_table},
    {8, "deadline", FIELD_TABLE, MEMBER(Jes3Main, deadline), .table = &deadline_table},
    {9, "failure", FIELD_CHOICE, MEMBER(Jes3Main, failure), .choices = failure_names},
    {10, "journal", FIELD_CHOICE, MEMBER(Jes3Main, journal), .choices = answer_names},
    {11, "setup", FIELD_CHOICE, MEMBER(Jes3Main, setup), .choices = setup_names},
    {12, "setup-dd", FIELD_TEXTS, MEMBER(Jes3Main, setup_dds)},
    {13, "fetch", FIELD_CHOICE, MEMBER(Jes3Main, fetch), .choices = fetch_names},
    {14, "fetch-dd", FIELD_TEXTS, MEMBER(Jes3Main, fetch_dds)},
    {15, "io-rate", FIELD_CHOICE, MEMBER(Jes3Main, io_rate), .choices = rate_names},
    {16, "logical-region", FIELD_NUMBER, MEMBER(Jes3Main, logical_region)},
    {17, "origin-group", FIELD_NAME, MEMBER(Jes3Main, origin)},
    {18, "user", FIELD_NAME, MEMBER(Jes3Main, user)},
    {19, "update", FIELD_TEXTS, MEMBER(Jes3Main, updates)},
    {20, "recorded", FIELD_LIST, MEMBER(Jes3Main, recorded), .table = &operand_table},
};
static const Table main_table = TABLE_OF("main", Jes3Main, main_fields);

static const Field devices_fields[] = {
    {1, "unit", FIELD_NAME, MEMBER(DeviceCount, unit)},
    {2, "count", FIELD_NUMBER, MEMBER(DeviceCount, count)},
};
static const Table devices_table = TABLE_OF("devices", DeviceCount, devices_fields);

static const Field net_fields[] = {
    {1, "id", FIELD_NAME, MEMBER(Jes3Net, id)},
    {2, "hold-count", FIELD_NUMBER, MEMBER(Jes3Net, hold_count)},
    {3, "successor", FIELD_TEXTS, MEMBER(Jes3Net, successors)},
    {4, "normal", FIELD_CHOICE, MEMBER(Jes3Net, normal), .choices = action_names},
    {5, "abnormal", FIELD_CHOICE, MEMBER(Jes3Net, abnormal), .choices = action_names},
    {6, "operator-hold", FIELD_FLAG, MEMBER(Jes3Net, operator_hold)},
    {7, "setup-count", FIELD_NUMBER, MEMBER(Jes3Net, setup_count)},
    {8, "other-net", FIELD_NAME, MEMBER(Jes3Net, other_net)},
    {9, "other-job", FIELD_NAME, MEMBER(Jes3Net, other_job)},
    {10, "keep-after-abend", FIELD_FLAG, MEMBER(Jes3Net, keep_after_abend)},
    {11, "resubmission", FIELD_CHOICE, MEMBER(Jes3Net, resubmission),
     .choices = resubmission_names},
    {12, "pool-only", FIELD_FLAG, MEMBER(Jes3Net, pool_only)},
    {13, "pool", FIELD_LIST, MEMBER(Jes3Net, pool), .table = &devices_table},
    {14, "release-pool", FIELD_FLAG, MEMBER(Jes3Net, release_pool)},
    {15, "origin", FIELD_TABLE, MEMBER(Jes3Net, origin), .role = ROLE_SOURCE,
     .table = &origin_table},
};
static const Table net_table = TABLE_OF("net", Jes3Net, net_fields);

static const Field format_fields[] = {
    {1, "punch", FIELD_FLAG, MEMBER(Jes3Format, punch)},
    {2, "ddname", FIELD_TEXT, MEMBER(Jes3Format, ddname)},
    {3, "printing", FIELD_TABLE, MEMBER(Jes3Format, printing), .table = &printing_table},
    {4, "no-copies", FIELD_FLAG, MEMBER(Jes3Format, no_copies)},
    {5, "has-priority", FIELD_FLAG, MEMBER(Jes3Format, has_priority)},
    {6, "priority", FIELD_NUMBER, MEMBER(Jes3Format, priority)},
    {7, "control", FIELD_CHOICE, MEMBER(Jes3Format, control), .choices = spacing_names},
    {8, "overflow", FIELD_CHOICE, MEMBER(Jes3Format, overflow), .choices = answer_names},
    {9, "recorded", FIELD_LIST, MEMBER(Jes3Format, recorded), .table = &operand_table},
};
static const Table format_table = TABLE_OF("format", Jes3Format, format_fields);

static const Field process_fields[] = {
    {1, "name", FIELD_NAME, MEMBER(Jes3Process, name)},
    {2, "parameter", FIELD_TEXTS, MEMBER(Jes3Process, parameters)},
};
static const Table process_table = TABLE_OF("process", Jes3Process, process_fields);

static const Field data_set_fields[] = {
    {1, "ddname", FIELD_NAME, MEMBER(Jes3DataSet, ddname)},
    {2, "class", FIELD_CHARACTER, MEMBER(Jes3DataSet, output_class)},
    {3, "data", FIELD_BYTES, MEMBER(Jes3DataSet, data)},
};
static const Table data_set_table = TABLE_OF("data-set", Jes3DataSet, data_set_fields);

static const Field jes3_fields[] = {
    {1, "main", FIELD_TABLE, MEMBER(Jes3, main), .table = &main_table},
    {2, "net", FIELD_TABLE, MEMBER(Jes3, net), .table = &net_table},
    {3, "format", FIELD_LIST, MEMBER(Jes3, formats), .table = &format_table},
    {4, "process", FIELD_LIST, MEMBER(Jes3, processes), .table = &process_table},
    {5, "data-set", FIELD_LIST, MEMBER(Jes3, data_sets), .table = &data_set_table},
    {6, "network-account", FIELD_LIST, MEMBER(Jes3, network_account), .table = &operand_table},
};
const Table jes3_table = TABLE_OF("jes3", Jes3, jes3_fields);
