/* Hands operator commands from the input stream to oper, as far as this reader is allowed to. */
#ifndef SUBMIT_COMMAND_H
#define SUBMIT_COMMAND_H

#include "settings.h"

/* False, with the reason, if the command was not obeyed. */
bool command_issue(const Settings *settings, const char *text, Error *error);

#endif
