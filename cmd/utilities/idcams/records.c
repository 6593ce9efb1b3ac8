/* REPRO and PRINT. */
#include "group.h"
#include "idcams/commands.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { DUMP_WIDTH = 32, DUMP_WORD = 4, DUMP_TEXT_COLUMN = 85, LINE_WIDTH = 120 };

#define SHARED_KEYWORDS "INFILE IFILE INDATASET IDS SKIP COUNT"
#define KEYED_WORDS \
    "FROMKEY FKEY TOKEY FROMADDRESS FADDR TOADDRESS TADDR FROMNUMBER FNUM TONUMBER TNUM"

/* A DD that a command names, or that is allocated for it. */
typedef struct {
    StepDd *dd;
    bool allocated;
} File;

typedef struct {
    Utility *utility;
    File in, out;
    RecordReader *reader;
    RecordWriter *writer;
    uint32_t skip, count;
    uint64_t done;
    const Operand *operands;
} Pass;

static bool find_file(Utility *utility, const Operand *given, const char *status, File *file)
{
    EntryName name;
    if (strstr(given->keyword, "FILE")) {
        file->dd = utility_dd(utility, given->text);
        return file->dd;
    }
    if (!entry_name(utility, operand_item(given, 0), &name))
        return false;
    StepAllocation request = {
        .dsname = name.dsname, .member = name.member[0] ? name.member : NULL, .status = status};
    *file = (File){step_allocate(utility->step, &request, &utility->error), true};
    return file->dd || utility_fail(utility, FAULT_OPEN, name.dsname);
}

static void release_file(Utility *utility, const File *file)
{
    if (file->dd && file->allocated &&
        !step_free(utility->step, file->dd->name, NULL, &utility->error))
        utility_fail(utility, FAULT_OPEN, file->dd->name);
}

static bool begin(Pass *pass, const char *keywords)
{
    Utility *utility = pass->utility;
    const Operand *operands = pass->operands;
    if (operand_find(operands, KEYED_WORDS))
        return vsam_command(utility, operand_find(operands, KEYED_WORDS));
    const Operand *input = operands_allow(utility, operands, keywords)
                               ? operand_require(utility, operands, "INFILE IFILE INDATASET IDS")
                               : NULL;
    pass->count = UINT32_MAX;
    return input &&
           operand_number(utility, operand_find(operands, "SKIP"), 0, UINT32_MAX, &pass->skip) &&
           operand_number(utility, operand_find(operands, "COUNT"), 0, UINT32_MAX, &pass->count) &&
           find_file(utility, input, "SHR", &pass->in);
}

static bool pass_records(Pass *pass, bool (*take)(Pass *pass, const Record *record))
{
    Record record;
    DataResult result = DATA_END;
    while ((pass->count == UINT32_MAX || pass->done < pass->count) &&
           (result = utility_read(pass->utility, pass->in.dd->name, pass->reader, &record)) ==
               DATA_OK) {
        if (pass->skip && pass->skip--)
            continue;
        if (!take(pass, &record))
            return false;
        pass->done++;
    }
    return result != DATA_FAILED;
}

static bool end(Pass *pass, bool ok)
{
    Utility *utility = pass->utility;
    if (pass->writer)
        ok = utility_close_writer(utility, pass->out.dd->name, pass->writer, ok);
    if (pass->reader) {
        step_close_reader(utility->step, pass->in.dd->name, pass->reader);
        utility_print(utility, "IDC0005I NUMBER OF RECORDS PROCESSED WAS %" PRIu64, pass->done);
    }
    release_file(utility, &pass->in);
    release_file(utility, &pass->out);
    return ok;
}

static bool copy_record(Pass *pass, const Record *record)
{
    return writer_put(pass->writer, record->data, record->length, &pass->utility->error) ||
           utility_fail(pass->utility, FAULT_DATA, pass->out.dd->name);
}

bool repro_command(void *context, const Operand *operands)
{
    Pass pass = {.utility = context, .operands = operands};
    const Operand *output =
        begin(&pass, SHARED_KEYWORDS
              " OUTFILE OFILE OUTDATASET ODS REPLACE REP NOREPLACE NREP REUSE RUS NOREUSE NRUS")
            ? operand_require(context, operands, "OUTFILE OFILE OUTDATASET ODS")
            : NULL;
    if (output && find_file(context, output, "OLD", &pass.out))
        pass.reader = utility_reader_for(context, pass.in.dd->name, pass.out.dd);
    if (pass.reader) {
        Attributes attributes = dataset_attributes(pass.out.dd->locations);
        output_like_input(&attributes, reader_attributes(pass.reader));
        pass.writer = utility_writer(context, pass.out.dd->name, &attributes);
    }
    return end(&pass, pass.writer && pass_records(&pass, copy_record));
}

static void put_printable(uint8_t *to, const uint8_t *from, size_t length)
{
    for (size_t i = 0; i < length; i++)
        to[i] = isprint(ebcdic_to_latin1[from[i]]) ? from[i] : latin1_to_ebcdic['.'];
}

static void lay_out_dump(uint8_t *line, size_t offset, const uint8_t *bytes, size_t length)
{
    char address[16];
    snprintf(address, sizeof address, "%06zX", offset & 0xFFFFFF);
    ebcdic_put_name(line, LINE_WIDTH, address);
    for (size_t at = 0; at < length; at += DUMP_WORD)
        put_hexadecimal(line + 8 + at / DUMP_WORD * (2 * DUMP_WORD + 1) + at / (DUMP_WIDTH / 2) * 2,
                        bytes + at, MIN(length - at, (size_t)DUMP_WORD));
    put_printable(line + DUMP_TEXT_COLUMN + 1, bytes, length);
    line[DUMP_TEXT_COLUMN] = line[DUMP_TEXT_COLUMN + DUMP_WIDTH + 1] = latin1_to_ebcdic['*'];
}

static bool print_line(Pass *pass, const uint8_t *line, size_t length)
{
    if (!pass->writer) {
        utility_print_bytes(pass->utility, line, length);
        return !pass->utility->abend;
    }
    uint8_t controlled[LINE_WIDTH + 1] = {EBCDIC_BLANK};
    memcpy(controlled + 1, line, length);
    return copy_record(pass,
                       &(Record){controlled, MAX(ebcdic_trim(controlled, length + 1), (size_t)1)});
}

static bool print_record(Pass *pass, const Record *record)
{
    bool characters = operand_has_word(pass->operands, "CHARACTER CHAR");
    bool hexadecimal = operand_has_word(pass->operands, "HEX");
    size_t width = characters ? LINE_WIDTH : hexadecimal ? LINE_WIDTH / 2 : DUMP_WIDTH;
    uint8_t line[LINE_WIDTH];
    char heading[64];
    snprintf(heading, sizeof heading, "RECORD SEQUENCE NUMBER - %" PRIu64,
             reader_record_number(pass->reader));
    ebcdic_put_name(line, sizeof line, heading);
    bool ok = print_line(pass, line, sizeof line);
    for (size_t at = 0; ok && at < record->length; at += width) {
        size_t length = MIN(record->length - at, width);
        memset(line, EBCDIC_BLANK, sizeof line);
        if (characters)
            put_printable(line, record->data + at, length);
        else if (hexadecimal)
            put_hexadecimal(line, record->data + at, length);
        else
            lay_out_dump(line, at, record->data + at, length);
        ok = print_line(pass, line, sizeof line);
    }
    return ok;
}

/* Jobs tell that a data set is empty by the code of PRINT COUNT(1). */
bool print_command(void *context, const Operand *operands)
{
    Pass pass = {.utility = context, .operands = operands};
    const Operand *output = operand_find(operands, "OUTFILE OFILE");
    bool ok = begin(&pass, SHARED_KEYWORDS " OUTFILE OFILE CHARACTER CHAR HEX DUMP") &&
              (!output || find_file(context, output, "OLD", &pass.out));
    if (ok && output)
        pass.writer =
            utility_writer(context, output->text,
                           &(Attributes){.recfm = RECFM_VB | RECFM_ASA, .lrecl = LINE_WIDTH + 5});
    if (ok && (!output || pass.writer))
        pass.reader = utility_reader(context, pass.in.dd->name);
    if (pass.reader)
        utility_print(context, "LISTING OF DATA SET -%s", location_name(pass.in.dd->locations));
    ok = pass.reader && pass_records(&pass, print_record);
    utility_raise(context, ok && !pass.done ? CODE_WARNING : 0);
    return end(&pass, ok);
}
