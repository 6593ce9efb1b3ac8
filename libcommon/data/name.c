/* Checking, ordering and escaping the names of data sets and members. */
#include "data/name.h"

#include "base/memory.h"
#include "text/codepage.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NAME_START "ABCDEFGHIJKLMNOPQRSTUVWXYZ@#$"
#define NAME_REST NAME_START "0123456789-"
/* JCL admits X'C0', the zoned +0 that ends the names of some system modules. */
#define JCL_NAME_REST NAME_REST "{"

static const char HEX_DIGITS[] = "0123456789ABCDEF";

static const char *simple_name_fault(const char *name, size_t length)
{
    if (length == 0)
        return "is empty";
    if (length >= MEMBER_SIZE)
        return "is longer than 8 characters";
    if (!strchr(NAME_START, name[0]))
        return "does not begin with a capital letter, @, # or $";
    if (strspn(name, JCL_NAME_REST) < length)
        return "has a character other than capital letters, digits, @, #, $ and -";
    return NULL;
}

bool member_check(const char *name, Error *error)
{
    const char *fault = simple_name_fault(name, strlen(name));
    return !fault || error_code(error, EINVAL, "the member name '%s' %s", name, fault);
}

bool dsname_check(const char *name, Error *error)
{
    if (strlen(name) >= DSNAME_SIZE)
        return error_code(error, EINVAL, "the data set name '%s' is longer than 44 characters",
                          name);
    for (const char *qualifier = name;; qualifier++) {
        size_t length = strcspn(qualifier, ".");
        const char *fault = simple_name_fault(qualifier, length);
        if (fault)
            return error_code(error, EINVAL, "in the data set name '%s', the qualifier '%.*s' %s",
                              name, (int)length, qualifier, fault);
        qualifier += length;
        if (!*qualifier)
            return true;
    }
}

static void to_upper_case(char *text)
{
    for (; *text; text++)
        *text = (char)toupper((unsigned char)*text);
}

bool dsname_split(const char *text, char dsname[DSNAME_SIZE], char member[MEMBER_SIZE],
                  Error *error)
{
    char *copy = xstrdup(text);
    to_upper_case(copy);
    char *inner = strchr(copy, '(');
    char *last = copy + strlen(copy);
    bool has_member = inner && last[-1] == ')';
    if (has_member)
        *inner++ = last[-1] = '\0';
    bool ok = dsname_check(copy, error) && (!has_member || member_check(inner, error));
    copy_string(dsname, DSNAME_SIZE, copy);
    copy_string(member, MEMBER_SIZE, has_member ? inner : "");
    free(copy);
    return ok;
}

int name_compare(const char *a, const char *b)
{
    while (*a && *a == *b) {
        a++;
        b++;
    }
    int first = *a ? latin1_to_ebcdic[(uint8_t)*a] : EBCDIC_BLANK;
    int second = *b ? latin1_to_ebcdic[(uint8_t)*b] : EBCDIC_BLANK;
    return first != second ? first - second : (*a != '\0') - (*b != '\0');
}

void name_escape(char file[ESCAPED_NAME_SIZE], const char *name)
{
    for (size_t i = 0; name[i] && i < DSNAME_SIZE - 1; i++) {
        if (strchr(NAME_REST, name[i]) || (name[i] == '.' && i > 0)) {
            *file++ = name[i];
            continue;
        }
        *file++ = '%';
        *file++ = HEX_DIGITS[(uint8_t)name[i] >> 4];
        *file++ = HEX_DIGITS[name[i] & 0xF];
    }
    *file = '\0';
}

bool name_unescape(char *name, size_t size, const char *file)
{
    size_t length = 0;
    for (const char *at = file; *at; length++) {
        if (length + 1 >= size)
            return false;
        if (at[0] == '%' && strspn(at + 1, HEX_DIGITS) >= 2) {
            name[length] = (char)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
            at += 3;
        } else {
            name[length] = *at++;
        }
    }
    name[length] = '\0';
    char again[ESCAPED_NAME_SIZE];
    name_escape(again, name);
    return length > 0 && strcmp(again, file) == 0;
}

bool member_of_host_file(char member[MEMBER_SIZE], const char *file)
{
    /* An editor's backup would otherwise be a rival of its original. */
    if (file[0] && file[strlen(file) - 1] == '~')
        return false;
    char *stem = xstrndup(file, strcspn(file, "."));
    to_upper_case(stem);
    bool plain = stem[0] && !stem[strspn(stem, JCL_NAME_REST "_")];
    bool ok =
        plain ? copy_string(member, MEMBER_SIZE, stem) : name_unescape(member, MEMBER_SIZE, stem);
    free(stem);
    return ok;
}
