/*
 * The text of statements, and the smallest things in it: symbols, self-defining terms, quotes.
 *
 * Inside the assembler a character is the Latin-1 twin of its EBCDIC byte (text/codepage.h), so
 * that C's character constants apply. Any byte can occur, so text goes by length.
 */
#ifndef SCAN_H
#define SCAN_H

#include "base/buffer.h"

#include <string.h>

enum { SYMBOL_MOST = 63, MOST_PARENTHESES = 100 };

/* Stands for a character that the code page lacks: harmless in a remark, an error in a constant. */
enum { STRANGER = 0x1A };

typedef struct {
    const char *text;
    size_t length;
} Span;

typedef struct {
    const char *at, *end;
} Scanner;

static inline Span span_between(const char *from, const char *to)
{
    return (Span){from, (size_t)(to - from)};
}

static inline Span span_of(const char *text)
{
    return (Span){text, strlen(text)};
}

static inline Scanner scanner_of(Span span)
{
    return (Scanner){span.text, span.text + span.length};
}

/* Past its end a statement reads as blanks. */
static inline char peek_ahead(const Scanner *in, size_t distance)
{
    return (char)((size_t)(in->end - in->at) > distance ? in->at[distance] : ' ');
}

static inline char peek(const Scanner *in)
{
    return peek_ahead(in, 0);
}

static inline bool take(Scanner *in, char wanted)
{
    if (in->at == in->end || *in->at != wanted)
        return false;
    in->at++;
    return true;
}

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline char upper(char c)
{
    return (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
}

/* What a symbol can start with. */
static inline bool is_letter(char c)
{
    return (upper(c) >= '@' && upper(c) <= 'Z') || c == '$' || c == '#' || c == '_';
}

static inline bool is_one_of(char c, const char *set)
{
    return c && strchr(set, c);
}

void skip_blanks(Scanner *in);
/* Up to the next blank. */
Span take_word(Scanner *in);
/* Empty if no symbol starts here. It may be too long. */
Span take_symbol(Scanner *in);
bool is_symbol(Span text);
/* Whether the text is `word`, in either case. `word` is in capitals. */
bool span_is(Span text, const char *word);
Span span_trim(Span text);
/* Whether there is an ampersand that is not one of a pair. */
bool has_variable(Span text);
/* -1 for anything else. */
int hex_digit(char c);

/* From an opening quote to past its partner. `inside` keeps its doubled quotes. */
bool take_quoted(Scanner *in, Span *inside);
/* Appends the inside of a string with doubled quotes and ampersands made single. */
void append_undoubled(Buffer *out, Span inside);

typedef enum { TERM_ABSENT, TERM_READ, TERM_INVALID, TERM_TOO_LARGE } TermResult;
/* 123, X'7B', B'1111011' or C'#'. */
TermResult take_self_defining(Scanner *in, int32_t *value);
bool is_self_defining(Span text, int32_t *value);

/* Whether the quote at `quote` is that of L'NAME and so opens no string. Text begins at `start`. */
bool is_attribute_quote(const char *start, const char *quote, const char *end);
/* From an opening parenthesis of a conditional-assembly expression to past its partner. */
bool skip_parenthesized(Scanner *in);
/*
 * Moves to the comma, blank or closing parenthesis that ends an operand, without evaluating it.
 * False if its quotes or parentheses do not pair.
 */
bool skip_operand(Scanner *in);

#endif
