/* Pauses for the operator: to mount other forms, or before every data set. */
#include "writer.h"

#include "queue/request.h"

#include <stdlib.h>

/* Any reply will do. */
static bool ask_operator(Writer *writer, JobNumber job, const char *text, Error *error)
{
    unsigned number = 0;
    if (!request_post(writer->queue, job, text, &number, error))
        return false;
    diag_report(DIAG_NOTE, NULL, "*%02u %s; waiting for oper 'REPLY %02u,U'", number, text, number);
    struct pollfd stop = {.fd = writer->signals, .events = POLLIN};
    Buffer reply = {0};
    bool answered = false;
    bool ok = true;
    while (ok && !answered)
        ok = queue_wait(writer->queue, &stop, 1, -1, error) &&
             request_find_reply(writer->queue, number, &reply, &answered, error) &&
             (answered || !stop.revents || error_set(error, "stopped while waiting for a reply"));
    buffer_free(&reply);
    Error ignored;
    request_withdraw(writer->queue, number, &ignored);
    return ok;
}

bool pause_before(Writer *writer, const Printout *printout, const Section *section,
                  const OutputNeeds *needs, Error *error)
{
    Pause pause = writer->options->pause;
    bool same_forms = strcmp(writer->forms, needs->forms) == 0;
    if (pause == PAUSE_NEVER || (pause == PAUSE_FORMS && same_forms))
        return true;
    device_flush(writer->device);
    const char *name = printout->entry.name;
    char *request =
        same_forms ? xprintf("IEF382A WTR WAITING DUE TO PAUSE - %s %s", name, section->name.text)
                   : xprintf("IEF383A WTR, CHANGE FORM TO %s - %s %s",
                             *needs->forms ? needs->forms : "STD", name, section->name.text);
    bool ok = ask_operator(writer, printout->entry.number, request, error);
    copy_string(writer->forms, sizeof writer->forms, needs->forms);
    free(request);
    return ok;
}
