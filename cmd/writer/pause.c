/* Pauses for the operator: to mount other forms, or before every data set. */
#include "writer.h"

#include <stdlib.h>

static bool ask_operator(const char *request, Error *error)
{
    FILE *terminal = fopen("/dev/tty", "r+e");
    if (!terminal)
        return error_errno(error, "--pause cannot ask at the terminal");
    fprintf(terminal, "%s; press Enter to go on ", request);
    fflush(terminal);
    int typed = 0;
    while ((typed = getc(terminal)) != EOF && typed != '\n')
        continue;
    fclose(terminal);
    return typed != EOF || error_set(error, "the operator did not answer");
}

bool pause_before(Writer *writer, const Printout *printout, const Section *section,
                  const OutputNeeds *needs, Error *error)
{
    Pause pause = writer->options->pause;
    bool same_forms = strcmp(writer->forms, needs->forms) == 0;
    if (pause == PAUSE_NEVER || (pause == PAUSE_FORMS && same_forms))
        return true;
    device_flush(writer->device);
    char id[JOB_ID_SIZE];
    job_id_text(printout->entry.number, id);
    char *request = same_forms ? xprintf("IEF382A WTR WAITING DUE TO PAUSE - %s %s %s", id,
                                         printout->entry.name, section->name.text)
                               : xprintf("IEF383A WTR, CHANGE FORM TO %s - %s %s %s",
                                         *needs->forms ? needs->forms : "STD", id,
                                         printout->entry.name, section->name.text);
    bool ok = ask_operator(request, error);
    copy_string(writer->forms, sizeof writer->forms, needs->forms);
    free(request);
    return ok;
}
