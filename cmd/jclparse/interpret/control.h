/* What a job says to the job entry subsystem and the operator, rather than to the initiator. */
#ifndef INTERPRET_CONTROL_H
#define INTERPRET_CONTROL_H

#include "interpreter.h"

/*
 * Looks at a comment or delimiter card. If it begins a JES2 or JES3 statement or is a command,
 * takes it, with its other cards, and appends them to `listed` unless that is NULL. Otherwise gives
 * false.
 */
bool control_read(Interpreter *in, Deck *deck, CardList *listed);
/* A card of data after a PROCESS statement. */
void control_take_parameter(Interpreter *in, const Card *card);
/* COMMAND, or a statement whose operation is the verb of a command. */
void control_command_statement(Interpreter *in, const Statement *statement);
/* Makes the DD read the cards of a DATASET statement, if one has that name. */
bool jes3_supply_data(const Interpreter *in, const char *ddname, Dd *dd);
void control_end_job(Interpreter *in);

/* For jes2.c and jes3.c, which control_read calls only inside a job. */
bool jes2_read(Interpreter *in, Deck *deck);
bool jes3_read(Interpreter *in, Deck *deck);
/* Reads a statement whose operands begin at that offset of the deck's next card. */
Statement *control_statement(Interpreter *in, Deck *deck, const char *verb, size_t at);
/* Takes the next card as part of a control statement. */
const Card *control_take_card(Interpreter *in, Deck *deck);
/* The card's text from that offset up to column 71. */
const char *control_text(Interpreter *in, const Card *card, size_t at);
/* Notes that the job was meant to run on another node. */
void control_route(Interpreter *in, const Card *card, size_t at);

#endif
