/* The tables of keywords for MAIN, NET, FORMAT, DATASET and NETACCT. */
#include "interpret/jes3_keyword.h"

#include "base/number.h"
#include "interpret/dsname.h"
#include "interpret/output_keyword.h"

enum { MOST_SUCCESSORS = 50, MOST_NAMES = 255, MOST_HOLD_COUNT = 32767 };

#define MAIN(member) MEMBER(Jct, jes3.main.member)
#define NET(member) MEMBER(Jes3Net, member)
#define FORMAT(member) MEMBER(Jes3Format, member)

static const Keyword name_row[] = {{"name", NAME}};

/* [STEP.[PROCSTEP.]]DD */
static bool take_qualified_dd(Interpreter *in, const Param *param, void *target)
{
    (void)target;
    const char *part = param->value;
    for (size_t parts = 1;; parts++) {
        size_t length = strcspn(part, ".");
        if (!name_check(&in->report, at_value(param), part, length))
            return false;
        if (!part[length])
            return parts <= 3 || report_add(&in->report, at_value(param), E_PERIOD,
                                            "it is STEP.PROCSTEP.DD at most");
        part += length + 1;
    }
}

static const Keyword dd_row[] = {{"ddname", .take = take_qualified_dd}};

/*
 * One of the row's words, else a list of names, or with a slash before it of those to leave out.
 * The choices for those two cases follow the words.
 */
static bool take_word_or_list(Interpreter *in, const Param *param, void *target,
                              const Keyword *list)
{
    const Keyword *rule = param->rule;
    if (choice_index(rule->choices, param->value) >= 0)
        return take_choice(in, param, target);
    Param names = *param;
    bool except = *names.value == '/';
    names.value += except;
    names.value_at += except;
    store_unsigned(member_for(param, target), rule->size, rule->most + except);
    return param_take_as(in, &names, list, target);
}

static bool take_system(Interpreter *in, const Param *param, void *target)
{
    static const Keyword list = {"main", EACH(MOST_NAMES, name_row), MAIN(mains), .required = true};
    return take_word_or_list(in, param, target, &list);
}

static bool take_setup(Interpreter *in, const Param *param, void *target)
{
    static const Keyword list = {"DD", EACH(MOST_NAMES, dd_row), MAIN(setup_dds), .required = true};
    return take_word_or_list(in, param, target, &list);
}

static bool take_fetch(Interpreter *in, const Param *param, void *target)
{
    static const Keyword list = {"DD", EACH(MOST_NAMES, dd_row), MAIN(fetch_dds), .required = true};
    return take_word_or_list(in, param, target, &list);
}

static bool take_main_class(Interpreter *in, const Param *param, void *target)
{
    if (!param->value[1] &&
        !param_take_as(in, param, &(Keyword){"CLASS", .take = take_class, MEMBER(Jct, job_class)},
                       target))
        return false;
    return take_text(in, param, target);
}

static bool take_logical_region(Interpreter *in, const Param *param, void *target)
{
    uint64_t bytes;
    if (is_digit(param->value[strlen(param->value) - 1]) ||
        !parse_size(param->value, INT32_MAX, &bytes))
        return report_add(&in->report, at_value(param), E_NUMBER, "a size is a number and then K");
    *(uint32_t *)member_for(param, target) = (uint32_t)(bytes / 1024);
    return true;
}

/* hhmm; or so many minutes or hours, with M or H, after midnight. */
static bool take_deadline_time(Interpreter *in, const Param *param, void *target)
{
    size_t digits = strspn(param->value, "0123456789");
    const char *unit = param->value + digits;
    uint64_t number = 0;
    bool sound = parse_number(arena_string(in->arena, param->value, digits), 2400, &number);
    uint64_t minute = same(unit, "M")   ? number
                      : same(unit, "H") ? 60 * number
                                        : number / 100 * 60 + number % 100;
    sound &= *unit ? choice_index("M,H", unit) == 0 : number % 100 < 60;
    ((Deadline *)target)->minute = (uint32_t)minute;
    return (sound && minute <= 24 * 60) || report_add(&in->report, at_value(param), E_NUMBER,
                                                      "a time of day is hhmm, from 0000 to 2400");
}

static unsigned days_in(unsigned month, unsigned year)
{
    static const uint8_t days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (unsigned)(month == 2 && leap);
}

/* mmddyy, whose years run from 1970, or mm/dd/yyyy. */
static bool parse_date(Interpreter *in, const Param *param, uint32_t *date)
{
    char *text = arena_strdup(in->arena, param->value);
    bool is_long = strlen(text) == strlen("mm/dd/yyyy") && text[2] == '/' && text[5] == '/';
    if (is_long)
        text = arena_printf(in->arena, "%.2s%.2s%s", text, text + 3, text + 6);
    uint64_t number = 0;
    unsigned years = is_long ? 10000 : 100;
    bool sound =
        (is_long || strlen(text) == strlen("mmddyy")) && parse_number(text, UINT32_MAX, &number);
    unsigned year = (unsigned)(number % years);
    unsigned day = (unsigned)(number / years % 100);
    unsigned month = (unsigned)(number / years / 100);
    year += is_long ? 0 : year < 70 ? 2000 : 1900;
    *date = (year * 100 + month) * 100 + day;
    return (sound && month >= 1 && month <= 12 && day >= 1 && day <= days_in(month, year)) ||
           report_add(&in->report, at_value(param), E_NUMBER, "a date is mmddyy or mm/dd/yyyy");
}

static bool take_deadline(Interpreter *in, const Param *param, void *target)
{
    static const Keyword parts[] = {
        {"time", .take = take_deadline_time, .required = true},
        {"type", .take = take_class, MEMBER(Deadline, type), .required = true},
        {"date or day", ANY},
        {"the cycle", CHOICE(CYCLE_WEEKLY, "WEEKLY|MONTHLY|YEARLY"), MEMBER(Deadline, cycle)},
        {0},
    };
    static const uint32_t cycle_days[] = {
        [CYCLE_WEEKLY] = 7, [CYCLE_MONTHLY] = 31, [CYCLE_YEARLY] = 366};
    Deadline *deadline = member_for(param, target);
    if (!param_take_as(in, param, &(Keyword){"DEADLINE", PARTS(parts, NULL)}, deadline))
        return false;
    ParamList items = param_split(param, in->arena);
    if (items.count < 3)
        return true;
    Param third = items.items[2];
    third.keyword = "the day";
    return deadline->cycle
               ? param_number(in, &third, 1, cycle_days[deadline->cycle], &deadline->day)
               : parse_date(in, &third, &deadline->date);
}

static bool take_library(Interpreter *in, const Param *param, void *target)
{
    (void)target;
    return dsname_check_plain(in, param);
}

static const Keyword library_row[] = {{"library", .take = take_library}};

static const Keyword main_acting[] = {
    {"CLASS", .take = take_main_class, .most = 8, MAIN(job_class)},
    {"SYSTEM", .take = take_system, .choices = "ANY|JGLOBAL|JLOCAL", .most = MAINS_ONLY,
     MAIN(system)},
    {"LINES", .take = take_output_limit, .most = 1000, MAIN(lines)},
    {"CARDS", .take = take_output_limit, .most = 100, MAIN(cards)},
    {"PAGES", .take = take_output_limit, .most = 1, MAIN(pages)},
    {"BYTES", .take = take_output_limit, .most = 1000, MAIN(bytes)},
    {"DEADLINE", .take = take_deadline, MAIN(deadline)},
    {"FAILURE", CHOICE(FAILURE_RESTART, "RESTART|CANCEL|HOLD|PRINT"), MAIN(failure)},
    {"JOURNAL", ANSWER, MAIN(journal)},
    {"HOLD", YES_OR_NO, MEMBER(Jct, held)},
    {"SETUP", .take = take_setup, .choices = "JOB|HWS|THWS|DHWS", .least = SETUP_JOB,
     .most = SETUP_ONLY, MAIN(setup)},
    {"FETCH", .take = take_fetch, .choices = "ALL|NONE|SETUP", .least = FETCH_ALL,
     .most = FETCH_ONLY, MAIN(fetch)},
    {"IORATE", CHOICE(IORATE_LOW, "LOW|MED|HIGH"), MAIN(io_rate)},
    {"LREGION", .take = take_logical_region, MAIN(logical_region)},
    {"ORG", .take = take_destination, MAIN(origin)},
    {"USER", TEXT(8), MAIN(user)},
    {"UPDATE", EACH(MOST_NAMES, library_row), MAIN(updates)},
    {0},
};

static const Keyword main_recorded[] = {
    {"ACMAIN", NAME},
    {"EXPDTCHK", YES_OR_NO},
    {"RINGCHK", YES_OR_NO},
    {"PROC", TEXT(2)},
    {"SPART", NAME},
    {"THWSSEP", FLAG("IGNORE,PREFER,REQUIRE")},
    {"TRKGRPS", ANY},
    {"TYPE", FLAG("ANY,VS2,MVT")},
    {0},
};

const KeywordSet jes3_main_keywords = {main_acting, main_recorded, NULL};

/* (ANY or NET, DEVICE, COUNT, DEVICE, COUNT...) */
static bool take_pool(Interpreter *in, const Param *param, void *target)
{
    static const Keyword use = {"the first value", CHOICE(false, "ANY|NET"), NET(pool_only),
                                .required = true};
    static const Keyword unit = {"device", TEXT(8), MEMBER(DeviceCount, unit), .required = true};
    Jes3Net *net = target;
    ParamList items = param_split(param, in->arena);
    bool sound = param_take_as(in, items.items, &use, net);
    for (size_t i = 1; sound && i < items.count; i++) {
        DeviceCount *devices = LIST_PUSH(in->arena, &net->pool);
        devices->count = 1;
        sound = param_take_as(in, &items.items[i], &unit, devices);
        if (sound && i + 1 < items.count && strlen(items.items[i + 1].value) < strlen("3330") &&
            is_digit(*items.items[i + 1].value))
            sound = param_number(in, &items.items[++i], 1, 999, &devices->count);
    }
    return sound;
}

static const Keyword other_net_parts[] = {
    {"network", NAME, NET(other_net), .required = true},
    {"job", NAME, NET(other_job), .required = true},
    {0},
};

static const Keyword net_acting[] = {
    {"NETID", .alias = "ID", NAME, NET(id)},
    {"NHOLD", .alias = "HC", NUMBER(0, MOST_HOLD_COUNT), NET(hold_count)},
    {"RELEASE", .alias = "RL", EACH(MOST_SUCCESSORS, name_row), NET(successors)},
    {"NORMAL", .alias = "NC", CHOICE(NET_DECREMENT, "D|F|R"), NET(normal)},
    {"ABNORMAL", .alias = "AB", CHOICE(NET_DECREMENT, "D|F|R"), NET(abnormal)},
    {"OPHOLD", .alias = "OH", YES_OR_NO, NET(operator_hold)},
    {"RELSCHCT", .alias = "RS", NUMBER(0, MOST_HOLD_COUNT), NET(setup_count)},
    {"NETREL", .alias = "NR", PARTS(other_net_parts, NULL)},
    {"ABCMP", .alias = "AC", CHOICE(false, "NOKP|KEEP"), NET(keep_after_abend)},
    {"NRCMP", .alias = "PC", CHOICE(RESUBMIT_HOLD, "HOLD|NOHO|FLSH"), NET(resubmission)},
    {"DEVPOOL", .take = take_pool},
    {"DEVRELSE", YES_OR_NO, NET(release_pool)},
    {0},
};

const KeywordSet jes3_net_keywords = {net_acting, NULL, NULL};

static bool take_format_dd(Interpreter *in, const Param *param, void *target)
{
    ((Jes3Format *)target)->ddname = param->value;
    return take_qualified_dd(in, param, target);
}

static bool take_format_copies(Interpreter *in, const Param *param, void *target)
{
    static const Keyword parts[] = {
        {"number", NUMBER(0, 255), FORMAT(printing.copies)}, {"groups", ANY}, {0}};
    Jes3Format *format = target;
    bool sound = param_take_as(in, param, &(Keyword){"COPIES", PARTS(parts, NULL)}, target);
    format->no_copies = !format->printing.copies && is_digit(param->value[*param->value == '(']);
    return sound;
}

static bool take_format_priority(Interpreter *in, const Param *param, void *target)
{
    return ((Jes3Format *)target)->has_priority = take_number(in, param, target);
}

static const Keyword format_acting[] = {
    {"DDNAME", .take = take_format_dd},
    {"DEST", .take = take_destination, FORMAT(printing.destination)},
    {"COPIES", .take = take_format_copies},
    {"FORMS", TEXT(8), FORMAT(printing.form)},
    {"PRTY", .take = take_format_priority, .most = 255, FORMAT(priority)},
    {"EXTWTR", NAME, FORMAT(printing.writer)},
    {"FCB", .alias = "CARRIAGE", TEXT(8), FORMAT(printing.fcb)},
    {"TRAIN", TEXT(8), FORMAT(printing.ucs)},
    {"OVFL", CHOICE(ANSWER_YES, "ON|OFF"), FORMAT(overflow)},
    {"CONTROL", CHOICE(SPACING_PROGRAM, "PROGRAM|SINGLE|DOUBLE|TRIPLE"), FORMAT(control)},
    {0},
};

static const Keyword format_recorded[] = {
    {"CHARS", ANY},
    {"FLASH", ANY},
    {"CHNSIZE", ANY},
    {"COMPACT", ANY},
    {"INT", YES_OR_NO},
    {"MODIFY", ANY},
    {"STACKER", ANY},
    {"THRESHLD", NUMBER(1, 99999999)},
    {0},
};

const KeywordSet jes3_format_keywords = {format_acting, format_recorded, NULL};

static const Keyword data_set_acting[] = {
    {"DDNAME", NAME, MEMBER(Jes3DataSetDraft, data_set.ddname)},
    {"MODE", FLAG("E")},
    {"J", YES_OR_NO, MEMBER(Jes3DataSetDraft, passes_job)},
    {"CLASS", TEXT(8)},
    {0},
};

const KeywordSet jes3_data_set_keywords = {data_set_acting, NULL, NULL};

static const Keyword netacct_recorded[] = {
    {"PNAME", TEXT(20)},
    {"ACCT", TEXT(8)},
    {"BLDG", TEXT(8)},
    {"DEPT", TEXT(8)},
    {"ROOM", TEXT(8)},
    {"USERID", TEXT(8)},
    {0},
};

const KeywordSet jes3_netacct_keywords = {NULL, netacct_recorded, NULL};
