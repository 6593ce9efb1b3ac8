/* The table of verbs, and what is done around every command. */
#include "command.h"

#include "jes3/jes3.h"

#include "base/diag.h"
#include "system/log.h"

#include <stdlib.h>
#include <string.h>

typedef enum { BLANK_ENDS, BLANK_COUNTS } Blanks;

typedef struct {
    const char *names; /* the verb, then its abbreviations */
    Verb *obey;        /* NULL if it concerns only hardware */
    const char *help;  /* its operands; or why it has no effect */
    Blanks blanks;
} VerbRow;

static const VerbRow verbs[] = {
    {"CANCEL|C", obey_cancel, "job[,DUMP] | job,IN[=class] | job,OUT[=class] | job,ALL",
     BLANK_ENDS},
    {"DEFINE|N", obey_define, "LIST | Pn=(classes[,size]),... | Pn=0 | PARM=member", BLANK_ENDS},
    {"DISPLAY|D", obey_display, "job | A | N[=classes] | Q[=classes] | R | T | U", BLANK_ENDS},
    {"HALT|Z", obey_halt, "[EOD]", BLANK_ENDS},
    {"HOLD|H", obey_hold, "job[,OUT] | Q[=classes] | OUT[=classes]", BLANK_ENDS},
    {"IPL", obey_ipl, "[AUTO=member]", BLANK_ENDS},
    {"LISTBC", obey_listbc, "[user]", BLANK_ENDS},
    {"LOG|L", obey_log, "'text'", BLANK_COUNTS},
    {"MODIFY|F", obey_modify, "task[,CLASS=classes][,PAUSE=FORMS|DATASET|NO]", BLANK_ENDS},
    {"MONITOR|MN", obey_monitor, "JOBNAMES | STATUS", BLANK_ENDS},
    {"MOUNT|M", obey_mount, "unit,VOL=serial[,USE=PUBLIC|PRIVATE|STORAGE]", BLANK_ENDS},
    {"RELEASE|A", obey_release, "job[,OUT] | Q[=classes] | OUT[=classes]", BLANK_ENDS},
    {"REPLY|R", obey_reply, "nn,'text'", BLANK_COUNTS},
    {"RESET|E", obey_reset, "job[,PRTY=n][,CLASS=class][,OUT=class]", BLANK_ENDS},
    {"ROUTE|RO", obey_route, "job[,OUT=class][,DEST=name][,CLASS=class][,HOLD=YES|NO]", BLANK_ENDS},
    {"SEND|SE", obey_send, "'text'[,USER=(name,...)|,ALL|,OPERATOR]", BLANK_ENDS},
    {"SET|T", obey_set, "DATE= | CLOCK= | Q=(,F)", BLANK_ENDS},
    {"START|S", obey_start, "procedure[.id][,device][,,parm][,symbol=value]...", BLANK_ENDS},
    {"STOP|P", obey_stop, "task", BLANK_ENDS},
    {"STOPMN|PM", obey_stopmn, "JOBNAMES | STATUS", BLANK_ENDS},
    {"SWITCH|I", obey_switch, "SMF", BLANK_ENDS},
    {"UNLOAD|U", obey_unload, "unit | serial", BLANK_ENDS},
    {"VARY|V", obey_vary, "(unit,...),ONLINE|OFFLINE", BLANK_ENDS},
    {"WRITELOG|W", obey_writelog, "[class]", BLANK_ENDS},
    {"WRITER|WTR", obey_writer, "job,REPEAT=n | job,FSP=DS | job,BSP=DS|JOB | job,HOLD",
     BLANK_ENDS},
    {"*I|*INQUIRY", obey_inquiry, "J=job | Q | A | B | U | D | R | S | G | N[,ID=network]",
     BLANK_ENDS},
    {"*F|*MODIFY", obey_jes3_modify,
     "J=job,H|R|C|P=n | Q,H|R | N,ID=net[,J=job],H|R|C|F|I|D | G,... | U,...", BLANK_ENDS},
    {"*V|*VARY", obey_jes3_vary, "pool,ONLINE|OFFLINE[,COUNT=n]", BLANK_ENDS},
    {"*X|*CALL", obey_call,
     "CR,IN=path | WTR[,OUT=path][,WC=classes] | DJ,... | NJP,... | procedure", BLANK_ENDS},
    {"*C|*CANCEL", obey_program_cancel, "task", BLANK_ENDS},
    {"*S|*START", NULL, "A PROGRAM RUNS AS SOON AS *X CALLS IT, AND SETUP IS AUTOMATIC",
     BLANK_ENDS},
    {"*R|*RESTART", NULL, "SEE WRITER FOR REPEATING OUTPUT, AND MODIFY FOR CHANGING A TASK",
     BLANK_ENDS},
    {"CONTROL|K", NULL, "THERE IS NO DISPLAY CONSOLE; SEE oper --top", BLANK_ENDS},
    {"DUMP", NULL, "THERE IS NO SYSTEM STORAGE; SEE qfmt --dump", BLANK_ENDS},
    {"MODE", NULL, "MACHINE CHECKS ARE THE HOST'S", BLANK_ENDS},
    {"MSGRT|MR", NULL, "A RESPONSE GOES TO WHOEVER ASKED", BLANK_ENDS},
    {"QUIESCE", NULL, "THE PROCESSORS ARE THE HOST'S; SEE HOLD Q", BLANK_ENDS},
    {"SWAP|G", NULL, "THE DEVICES ARE THE HOST'S", BLANK_ENDS},
};

void describe_verbs(Buffer *out)
{
    for (size_t i = 0; i < COUNT_OF(verbs); i++)
        if (verbs[i].obey)
            buffer_printf(out, "  %-11s %s\n", verbs[i].names, verbs[i].help);
}

void console_say(Console *console, const char *format, ...)
{
    Buffer line = {0};
    va_list values;
    va_start(values, format);
    buffer_vprintf(&line, format, values);
    va_end(values);
    while (line.length > 0 && line.data[line.length - 1] == ' ')
        line.length--;
    append_printable(&console->response, buffer_text(&line), line.length);
    buffer_byte(&console->response, '\n');
    buffer_free(&line);
}

bool say_no_effect(Console *console, const char *what, const char *why)
{
    console_say(console, "%s HAS NO EFFECT HERE: %s", what, why);
    return true;
}

static const VerbRow *find_verb(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(verbs); i++)
        if (is_among(name, verbs[i].names))
            return &verbs[i];
    return NULL;
}

static bool dispatch(Console *console, const char *text, Command *command, Error *error)
{
    bool parsed = command_parse(command, text, false, error);
    const VerbRow *row = find_verb(command->verb);
    if (row && row->blanks == BLANK_COUNTS) {
        arena_free(&command->arena);
        parsed = command_parse(command, text, true, error);
    }
    if (!parsed)
        return false;
    if (!row)
        return error_set(error, "IEE305I %s is not a command; oper --help lists them",
                         command->verb);
    command->verb = arena_string(&command->arena, row->names, strcspn(row->names, "|"));
    return row->obey ? row->obey(console, command, error)
                     : say_no_effect(console, command->verb, row->help);
}

bool console_obey(Console *console, const char *text, Error *error)
{
    size_t start = console->response.length;
    log_write(console->system, LOG_ONLY, "OPERATOR", text);
    Command command;
    bool ok = dispatch(console, text, &command, error) && queue_sync(console->queue, error);
    /* What only shows the system's state is not news, and may be long. */
    if (console->depth == 0 && console->response.length > start &&
        !is_among(command.verb, "DISPLAY|LISTBC|*I|*INQUIRY"))
        log_write(console->system, LOG_INFORMATION, "SYSTEM",
                  buffer_text(&console->response) + start);
    if (!ok)
        log_write(console->system, LOG_ONLY, "SYSTEM", error->text);
    arena_free(&command.arena);
    return ok;
}
