/* writer: prints the output of finished jobs, and purges them. */
#include "writer.h"

#include "base/number.h"
#include "bundle.h"
#include "system/directory.h"

#include <ctype.h>
#include <getopt.h>
#include <signal.h>
#include <stdlib.h>
#include <strings.h>

static const char help[] =
    "Usage: writer [OPTION]... [JOB]...\n"
    "Print and purge the jobs that are named, or whose job lines come on standard input.\n\n"
    "  --drain             print whatever is ready instead, and end\n"
    "  --serve             the same, and keep waiting for more\n"
    "  --keep              purge nothing\n"
    "  --dd [STEP.[PROCSTEP.]]DD  print just that; a failed job's output is kept\n"
    "  --direct            print a running job's data sets as they are written\n"
    "  --max-rc N          count condition codes up to N as success\n\n"
    "Which output:\n"
    "  --classes ABC       only these classes, in this order\n"
    "  --dest, --forms, --fcb, --ucs NAME  only what needs that\n"
    "  --type print|punch  only that kind\n"
    "  --min-size, --max-size BYTES  only large, or small, output\n"
    "  --held              held output of the named jobs too\n"
    "  --routed            only output for destinations with a directory or a command\n\n"
    "Where, and how:\n"
    "  --output DIR        a file for each job; or a bundle, FILE.zip or FILE.tar.gz\n"
    "  --command COMMAND   run it for each job, with the listing as its input\n"
    "  --format " FORMAT_NAMES "\n"
    "  --separator[=N]     N pages of block letters before each job (3)\n"
    "  --trailer[=N]       and after it (1)\n"
    "  --separator-command COMMAND  which prints those pages instead\n"
    "  --page-lines N      page length for data without carriage control\n"
    "  --pause forms|dataset  wait for the operator at each change of that\n\n"
    "  --system DIR, --help, --version\n";

static const struct option long_options[] = {
    {"classes", required_argument, NULL, 'c'},
    {"command", required_argument, NULL, 'C'},
    {"dd", required_argument, NULL, 'd'},
    {"dest", required_argument, NULL, 'D'},
    {"direct", no_argument, NULL, 'i'},
    {"drain", no_argument, NULL, 'a'},
    {"fcb", required_argument, NULL, 'b'},
    {"format", required_argument, NULL, 'f'},
    {"forms", required_argument, NULL, 'F'},
    {"held", no_argument, NULL, 'H'},
    {"help", no_argument, NULL, 'h'},
    {"keep", no_argument, NULL, 'k'},
    {"max-rc", required_argument, NULL, 'm'},
    {"max-size", required_argument, NULL, '<'},
    {"min-size", required_argument, NULL, '>'},
    {"output", required_argument, NULL, 'o'},
    {"page-lines", required_argument, NULL, 'l'},
    {"pause", required_argument, NULL, 'p'},
    {"routed", no_argument, NULL, 'r'},
    {"separator", optional_argument, NULL, 'e'},
    {"separator-command", required_argument, NULL, 'E'},
    {"serve", no_argument, NULL, 's'},
    {"system", required_argument, NULL, 'S'},
    {"trailer", optional_argument, NULL, 't'},
    {"type", required_argument, NULL, 'T'},
    {"ucs", required_argument, NULL, 'u'},
    {"version", no_argument, NULL, 'V'},
    {0},
};

static bool set_number(unsigned *to, const char *text, unsigned absent, unsigned most)
{
    uint64_t value = absent;
    bool ok = !text || parse_number(text, most, &value);
    *to = (unsigned)value;
    return ok;
}

static bool set_classes(Criteria *criteria, char *classes)
{
    for (char *name = classes; *name; name++) {
        *name = (char)toupper((unsigned char)*name);
        if (!isalnum((unsigned char)*name))
            return false;
    }
    criteria->classes = classes;
    return *classes;
}

/* These two are false if the value is not one that the option takes. */

static bool set_criterion(Criteria *criteria, int option, char *value)
{
    switch (option) {
    case 'c':
        return set_classes(criteria, value);
    case 'D':
        return *(criteria->destination = value);
    case 'F':
        return *(criteria->forms = value);
    case 'b':
        return *(criteria->fcb = value);
    case 'u':
        return *(criteria->ucs = value);
    case 'T':
        criteria->only_print = strcasecmp(value, "print") == 0;
        criteria->only_punch = strcasecmp(value, "punch") == 0;
        return criteria->only_print || criteria->only_punch;
    case '>':
        return parse_size(value, INT64_MAX, &criteria->least_bytes);
    case '<':
        return parse_size(value, INT64_MAX, &criteria->most_bytes) && criteria->most_bytes > 0;
    case 'H':
        return criteria->held = true;
    default:
        return criteria->routed = true;
    }
}

static bool set_option(Options *options, int option, char *value)
{
    Target *target = &options->target;
    switch (option) {
    case 'S':
        return *(options->system = value);
    case 'k':
        return options->keep = true;
    case 'i':
        return options->direct = true;
    case 'd':
        return *(*VECTOR_PUSH(&options->ddnames) = value);
    case 'm':
        return set_number(&options->max_rc, value, 0, HIGHEST_RETURN_CODE);
    case 'p':
        options->pause = strcasecmp(value, "forms") == 0 ? PAUSE_FORMS : PAUSE_DATA_SET;
        return options->pause == PAUSE_FORMS || strcasecmp(value, "dataset") == 0;
    case 'o':
        return *(target->path = value);
    case 'C':
        return *(target->command = value);
    case 'f':
        return format_named(value, &target->format);
    case 'e':
        return set_number(&target->separators, value, MOST_SEPARATORS, MOST_SEPARATORS);
    case 't':
        return set_number(&target->trailers, value, 1, MOST_SEPARATORS);
    case 'E':
        return *(target->separator_command = value);
    case 'l':
        return set_number(&target->page_lines, value, 0, MOST_PAGE_LINES);
    default:
        return set_criterion(&options->criteria, option, value);
    }
}

/* NULL if the options go together. */
static const char *find_conflict(const Options *options, unsigned modes)
{
    const Target *target = &options->target;
    bool is_whole = !target->format || target->format->is_whole;
    bool to_bundle = target->path && is_bundle_path(target->path);
    bool to_stream = !target->path && !target->command;
    if (modes > 1 || (modes > 0 && *options->jobs))
        return "give only one of --drain, --serve and the names of jobs";
    if (target->path && target->command)
        return "give --output or --command, not both";
    if (options->mode == MODE_SERVE && (to_bundle || (to_stream && is_whole)))
        return "--serve would never finish that document; give --output DIR or --command";
    if (options->criteria.held && modes > 0)
        return "--held is for named jobs";
    if (options->direct && (is_whole || !to_stream || options->keep || options->ddnames.count ||
                            options->mode == MODE_DRAIN))
        return "--direct writes text, asa or raw on standard output, without --keep, --dd or "
               "--drain";
    return NULL;
}

typedef enum { PARSED_RUN, PARSED_DONE, PARSED_MISUSE } Parsed;

static Parsed parse_options(Options *options, int argc, char **argv)
{
    unsigned modes = 0;
    Parsed parsed = PARSED_RUN;
    for (int option = 0, index = 0;
         (option = getopt_long(argc, argv, "", long_options, &index)) != -1;) {
        if (option == 'a' || option == 's') {
            options->mode = option == 'a' ? MODE_DRAIN : MODE_SERVE;
            modes++;
        } else if (parsed != PARSED_RUN) {
            continue;
        } else if (option == 'h' || option == 'V') {
            option == 'h' ? (void)fputs(help, stdout) : tool_print_version();
            return PARSED_DONE;
        } else if (option == '?' || !set_option(options, option, optarg)) {
            option == '?' ? tool_misuse(NULL)
                          : tool_misuse("--%s cannot be '%s'", long_options[index].name, optarg);
            parsed = PARSED_MISUSE;
        }
    }
    bool only_dash = optind + 1 == argc && strcmp(argv[optind], "-") == 0;
    options->jobs = argv + optind + only_dash;
    if (options->target.separator_command && !options->target.separators &&
        !options->target.trailers)
        options->target.separators = 1;
    const char *conflict = parsed == PARSED_RUN ? find_conflict(options, modes) : NULL;
    if (conflict)
        tool_misuse("%s", conflict);
    return conflict ? PARSED_MISUSE : parsed;
}

static int run(const Options *options, char **argv)
{
    const Target *target = &options->target;
    Error error;
    Site site = {0};
    int status = options->mode == MODE_NAMED ? STATUS_TOOL_FAILED : STATUS_BAD_INPUT;
    char *system = system_open(options->system, &error);
    bool ok = system && site_read(&site, system, &error);
    if (ok && (site.needs_full_writer || !target->format ||
               (target->path && is_bundle_path(target->path) && !bundle_open)))
        ok = tool_become_full(argv, &error);
    if (ok)
        status = writer_run(options, &site, system);
    else
        diag_error("%s", error.text);
    site_free(&site);
    free(system);
    return status;
}

int main(int argc, char **argv)
{
    static char output_buffer[64 * 1024];
    tool_start("writer");
    /* Both must be errors that can be acted on, so that the output is kept. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    setvbuf(stdout, output_buffer, _IOFBF, sizeof output_buffer);

    Options options = {.target.format = &text_format};
    Parsed parsed = parse_options(&options, argc, argv);
    int status = options.mode == MODE_NAMED ? STATUS_TOOL_FAILED : STATUS_MISUSE;
    if (parsed == PARSED_RUN)
        status = run(&options, argv);
    else if (parsed == PARSED_DONE && tool_flush_output())
        status = STATUS_OK;
    free(options.ddnames.items);
    return status;
}
