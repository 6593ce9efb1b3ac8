/*
 * IDCAMS's free-form commands. A line is columns 2 to 72, and goes on while it ends in a hyphen
 * (which separates) or a plus (which does not). Blanks, commas and comments separate words.
 */
#ifndef IDCAMS_LEXER_H
#define IDCAMS_LEXER_H

#include "operand.h"

typedef struct {
    const char *text;
    Spot spot;
} Token;

typedef struct {
    Cards cards;
    uint32_t left, right; /* the margins, as columns */
    bool in_comment, at_end;
    VECTOR(Token) tokens; /* of the current line */
    size_t next;
} Lexer;

/* Moves to the next line that has a word, if this one is used up. False at the end of the input. */
bool lexer_fill(Lexer *lexer);
/* At the end of a line its text is empty. */
Token lexer_peek(const Lexer *lexer);
Token lexer_take(Lexer *lexer);
/* Takes the next token if it is one of these words. */
bool lexer_accept(Lexer *lexer, const char *words);
/* Takes the operands up to the end of the command. WORD(LIST) has WORD as its keyword. */
bool lexer_operands(Lexer *lexer, Operand *list);
void lexer_close(Lexer *lexer);

#endif
