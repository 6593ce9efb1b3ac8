/* The report of an abend, its summary, and the line of a trace. */
#include "explain/site.h"

#include "arch/opcodes.h"

#include <string.h>

/* A save area holds the registers of the routine that its owner called, as they were on entry. */
enum { SAVE_BACK = 4, SAVE_RETURN = 12, SAVE_ENTRY = 16, SAVE_SIZE = 72 };
enum { MOST_FRAMES = 20, TRACE_SOURCE_COLUMN = 62, REGISTERS_ON_LINE = 8 };

static Site failing_site(Explainer *explainer, const Scene *scene, const AbendFacts *abend)
{
    return site_at(explainer, scene, scene->cpu->psw.address - abend->length);
}

static void append_cause(const AbendFacts *abend, Buffer *out)
{
    const char *words = abend->system ? explain_code(abend->system) : "ABEND issued";
    append_trimmed(out, abend->cause && *abend->cause ? abend->cause : words ? words : "abend");
}

static void append_place(const Site *site, Buffer *out)
{
    site_append_name(site, out);
    if (site->statement)
        buffer_string(out, ", ");
    site_append_line(site, out);
}

void explain_summary(Explainer *explainer, const Scene *scene, const AbendFacts *abend, Buffer *out)
{
    Site site = failing_site(explainer, scene, abend);
    append_cause(abend, out);
    if (!site.loaded && abend->cause && *abend->cause)
        return;
    buffer_string(out, " at ");
    append_place(&site, out);
}

static void append_heading(const AbendFacts *abend, const Site *site, Buffer *out)
{
    const char *words = abend->system ? explain_code(abend->system) : "issued by the program";
    if (abend->system)
        buffer_printf(out, "ABEND S%03X", abend->system);
    else
        buffer_printf(out, "ABEND U%04u", abend->user);
    if (abend->reason >= 0)
        buffer_printf(out, "-%02X", (unsigned)abend->reason);
    buffer_printf(out, "%s%s at ", words ? ", " : "", words ? words : "");
    site_append_name(site, out);
    buffer_string(out, site->loaded ? "\n" : ", which is in no module\n");
    if (abend->cause && *abend->cause && (!words || strcmp(abend->cause, words) != 0)) {
        buffer_string(out, "  cause:       ");
        append_trimmed(out, abend->cause);
        buffer_byte(out, '\n');
    }
}

static void append_source(const Site *site, Buffer *out)
{
    const SourceStatement *statement = site->statement;
    if (!statement)
        return;
    buffer_string(out, "  source:      ");
    site_append_line(site, out);
    buffer_printf(out, " (statement %u)\n  statement:   ", statement->number);
    append_trimmed(out, statement->call ? statement->call : statement->text);
    if (statement->call) {
        buffer_string(out, "\n  generating:  ");
        append_trimmed(out, statement->text);
    }
    buffer_byte(out, '\n');
}

static void append_registers(const Cpu *cpu, Buffer *out)
{
    for (unsigned r = 0; r < COUNT_OF(cpu->gpr); r++) {
        if (r % REGISTERS_ON_LINE == 0)
            buffer_string(out, r ? "  R8-R15:     " : "  R0-R7:      ");
        buffer_printf(out, " %08X%s", cpu->gpr[r], (r + 1) % REGISTERS_ON_LINE ? "" : "\n");
    }
}

/* The call that comes back to an address; if the instruction before it is no call, nowhere. */
static Site call_site(Explainer *explainer, const Scene *scene, uint32_t return_address)
{
    static const struct {
        uint8_t code, length;
    } calls[] = {{OP_BALR, 2}, {OP_BASR, 2}, {OP_BAL, 4}, {OP_BAS, 4}, {OP_BCR, 2}, {OP_BC, 4}};
    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        const uint8_t *bytes = site_instruction(scene, return_address - calls[i].length);
        if (bytes && bytes[0] == calls[i].code)
            return site_at(explainer, scene, return_address - calls[i].length);
    }
    return (Site){0};
}

static void append_frame(const char *label, const Site *site, Buffer *out)
{
    buffer_printf(out, "  %-13s", label);
    append_place(site, out);
    if (site->statement) {
        buffer_string(out, ": ");
        append_trimmed(out, site->statement->call ? site->statement->call : site->statement->text);
    }
    buffer_byte(out, '\n');
}

/* 0 if there can be no save area at the address. */
static uint32_t save_word(const Scene *scene, uint32_t area, uint32_t offset)
{
    bool possible = area % 4 == 0 && area & ADDRESS_MASK &&
                    storage_view(scene->cpu->storage, area, SAVE_SIZE, 0);
    return possible ? storage_get32(scene->cpu->storage, area + offset) & ADDRESS_MASK : 0;
}

static bool was_entered(Explainer *explainer, const Scene *scene, uint32_t area, const Site *site)
{
    return site->section &&
           site_at(explainer, scene, save_word(scene, area, SAVE_ENTRY)).section == site->section;
}

/*
 * A routine that calls no other often has no save area of its own, and may not even save R14. Then
 * R13 is still its caller's, and the chain leaves out the last call.
 */
static Site last_call(Explainer *explainer, const Scene *scene, const Site *failing)
{
    uint32_t area = scene->cpu->gpr[13];
    if (was_entered(explainer, scene, save_word(scene, area, SAVE_BACK), failing))
        return (Site){0};
    bool saved = was_entered(explainer, scene, area, failing);
    Site call = call_site(explainer, scene,
                          saved ? save_word(scene, area, SAVE_RETURN) : scene->cpu->gpr[14]);
    return call.section != failing->section ? call : (Site){0};
}

static void append_stack(Explainer *explainer, const Scene *scene, const Site *failing, Buffer *out)
{
    Site call = last_call(explainer, scene, failing);
    if (call.loaded)
        append_frame(failing->loaded ? "called from:" : "last call:", &call, out);
    uint32_t areas[MOST_FRAMES] = {scene->cpu->gpr[13] & ADDRESS_MASK};
    for (size_t depth = 1;; depth++) {
        uint32_t area = save_word(scene, areas[depth - 1], SAVE_BACK);
        if (!save_word(scene, area, SAVE_RETURN))
            return;
        bool looped = false;
        for (size_t i = 0; i < depth; i++)
            looped |= areas[i] == area;
        if (looped || depth == MOST_FRAMES) {
            buffer_string(out, looped ? "  the chain of save areas then runs in a circle\n"
                                      : "  the chain of save areas goes on\n");
            return;
        }
        areas[depth] = area;
        uint32_t back = save_word(scene, area, SAVE_RETURN);
        call = call_site(explainer, scene, back);
        if (!call.loaded)
            call = site_at(explainer, scene, back);
        if (call.loaded)
            append_frame("called from:", &call, out);
        else
            buffer_string(out, "  called from: the system\n");
    }
}

void explain_abend(Explainer *explainer, const Scene *scene, const AbendFacts *abend, Buffer *out)
{
    Site site = failing_site(explainer, scene, abend);
    append_heading(abend, &site, out);
    append_source(&site, out);
    if (abend->length)
        describe_instruction(explainer, scene, &site, out);
    append_registers(scene->cpu, out);
    append_stack(explainer, scene, &site, out);
}

void explain_instruction(Explainer *explainer, const Scene *scene, Buffer *out)
{
    Site site = site_at(explainer, scene, scene->cpu->psw.address);
    const uint8_t *bytes = site_instruction(scene, site.address);
    size_t start = out->length;
    buffer_printf(out, "%06X ", site.address);
    if (site.loaded) {
        append_trimmed(out, site.loaded->name);
        buffer_printf(out, "+%06X ", site.offset);
    }
    if (bytes)
        append_instruction(bytes, out);
    if (!site.statement)
        return;
    buffer_fill(out, ' ', TRACE_SOURCE_COLUMN - MIN(out->length - start, TRACE_SOURCE_COLUMN - 1));
    site_append_line(&site, out);
    buffer_string(out, site.statement->call ? ":+" : ": ");
    append_trimmed(out, site.statement->text);
}
