/*
 * The attributes that conditional assembly can ask for.
 *
 * XF takes those of a symbol from open code as it was written, before or after the question and
 * whether or not that statement is assembled. What a macro generates has none. The later
 * assemblers look first at what has been assembled so far.
 */
#include "code/code.h"
#include "macro/macro.h"

static void note_definer(Assembly *as, Span symbol, const Model *model)
{
    if (!is_symbol(symbol))
        return;
    Name *name = name_of(as, symbol);
    /* A macro call only passes its name on, so any real definition outranks it. */
    if (!name->definer || model_kind(name->definer) == KIND_MACRO_CALL)
        name->definer = model;
    else if (model_kind(model) != KIND_MACRO_CALL && model->operation->operation->type != 'J' &&
             model->operation->operation->first)
        name->defined_twice = true;
}

static void look_ahead(Assembly *as)
{
    as->expander->looked_ahead = true;
    for (size_t i = 0; i < as->open_code.count; i++) {
        const Model *model = &as->open_code.items[i];
        OperationKind kind = model_kind(model);
        if (kind == KIND_MACRO) {
            i += definition_extent(model, as->open_code.count - i) - 1;
        } else if (kind == KIND_EXTRN) {
            Scanner in = scanner_of(model->fields.operands);
            do
                note_definer(as, take_symbol(&in), model);
            while (take(&in, ','));
        } else {
            note_definer(as, model->fields.name, model);
        }
    }
}

static void derive_integer(Attributes *attributes, char constant_type)
{
    int32_t length = attributes->length;
    int32_t digits;
    switch (constant_type) {
    case 'F':
    case 'H':
        digits = 8 * length - 1;
        break;
    case 'E':
    case 'D':
    case 'L':
        digits = 2 * (length - 1) - (length > 8 ? 2 : 0);
        break;
    case 'P':
        digits = 2 * length - 1;
        break;
    case 'Z':
        digits = length;
        break;
    default:
        return;
    }
    attributes->has_scale = attributes->has_length;
    attributes->integer = digits - attributes->scale;
}

static void constant_attributes(Assembly *as, Scanner *in, Attributes *attributes)
{
    Constant constant;
    bool whole = take_constant(as, in, false, &constant);
    if (!constant.type)
        return;
    attributes->type = constant_type_attribute(&constant);
    attributes->has_length = whole && (constant.length || constant.type->implied_length ||
                                       !constant.nominal.text || !has_variable(constant.nominal));
    attributes->length = (int32_t)constant.first_length;
    attributes->scale = constant_scale_attribute(&constant);
    derive_integer(attributes, constant.type->letter);
}

/* Only its second and third operands give an equated symbol attributes. */
static void equate_attributes(Scanner *in, Attributes *attributes)
{
    int32_t type;
    if (!skip_operand(in) || !take(in, ','))
        return;
    attributes->has_length =
        take_self_defining(in, &attributes->length) == TERM_READ && is_one_of(peek(in), ", ");
    if (skip_operand(in) && take(in, ',') && take_self_defining(in, &type) == TERM_READ)
        attributes->type = (char)ebcdic_to_latin1[(uint8_t)type];
}

static Attributes model_attributes(Assembly *as, const Model *model)
{
    Attributes attributes = {.type = 'U', .defined = true};
    if (!model->operation)
        return attributes;
    const Operation *operation = model->operation->operation;
    Scanner in = scanner_of(model->fields.operands);
    OperationKind kind = model_kind(model);
    if (kind == KIND_MACRO_CALL) {
        attributes.type = 'M';
    } else if (kind == KIND_EXTRN) {
        attributes.type = operation->name[0] == 'W' ? '$' : 'T';
    } else if (kind == KIND_EQU) {
        equate_attributes(&in, &attributes);
    } else if (kind == KIND_CONSTANT) {
        bool was_quiet = as->quiet;
        as->quiet = true;
        constant_attributes(as, &in, &attributes);
        as->quiet = was_quiet;
    } else if (operation->type) {
        attributes.type = operation->type;
        attributes.length = operation->opcode
                                ? (int32_t)instruction_length(opcode_first_byte(operation->opcode))
                            : operation->type == 'W' ? CCW_LENGTH
                            : operation->type == 'A' ? CXD_LENGTH
                                                     : 0;
        attributes.has_length = attributes.length > 0;
    }
    return attributes;
}

static Attributes symbol_attributes(Assembly *as, Span text)
{
    Name *name = name_of(as, text);
    const Symbol *symbol = name->symbol;
    if (as->options->later_rules && symbol) {
        Attributes attributes = {.type = symbol->type,
                                 .defined = true,
                                 .has_length = true,
                                 .length = (int32_t)symbol->length,
                                 .scale = symbol->scale};
        derive_integer(&attributes, symbol->constant_type);
        return attributes;
    }
    if (!as->expander->looked_ahead)
        look_ahead(as);
    if (!name->definer || (name->defined_twice && !as->options->later_rules))
        return (Attributes){.type = 'U', .defined = name->definer};
    return model_attributes(as, name->definer);
}

/* An operand has the attributes of the symbol that it starts with, as in AREA+4 or TABLE(3). */
static Attributes text_attributes(Assembly *as, Span text)
{
    int32_t value;
    if (!text.length || is_self_defining(text, &value))
        return (Attributes){.type = text.length ? 'N' : 'O', .defined = true};
    Scanner in = scanner_of(text);
    Span symbol = take_symbol(&in);
    if (is_symbol(symbol) && (in.at == in.end || is_one_of(*in.at, "+-*/(")))
        return symbol_attributes(as, symbol);
    return (Attributes){.type = 'U', .defined = true};
}

static Attributes use_attributes(Assembly *as, const VariableUse *use)
{
    bool later = as->options->later_rules;
    if (use->kind == USE_NUMBER || use->is_numeral)
        return (Attributes){.type = 'N', .defined = true};
    if (use->kind != USE_ARGUMENT)
        return later ? text_attributes(as, use->text) : (Attributes){.type = 'U', .defined = true};
    const Argument *argument = argument_item(use->argument, 1);
    while (later && argument->items)
        argument = argument->items;
    if (argument->generated && argument->text.length)
        return (Attributes){.type = 'U', .defined = true};
    return text_attributes(as, argument->text);
}

/* The subject of an attribute is a variable or an ordinary symbol; the latter acts as an operand.
 */
static bool take_subject(Assembly *as, Scanner *in, bool whole, VariableUse *use, Argument *symbol)
{
    if (peek(in) == '&')
        return take_variable(as, in, whole, use);
    *symbol = (Argument){.text = take_symbol(in)};
    *use = (VariableUse){symbol->text, USE_ARGUMENT, symbol->text, .argument = symbol};
    return is_symbol(symbol->text) || report(as, MSG_SET_SYNTAX, in->at);
}

static char operation_attribute(Assembly *as, Span text)
{
    const Operation *operation = is_symbol(text) ? operation_named(as, name_of(as, text)) : NULL;
    if (!operation)
        return 'U';
    if (operation->opcode)
        return operation->mask < 0 ? 'O' : 'E';
    return operation->macro ? 'M' : 'A';
}

bool take_character_attribute(Assembly *as, Scanner *in, char letter, char *value)
{
    VariableUse use;
    Argument symbol;
    if (!take_subject(as, in, false, &use, &symbol))
        return false;
    if (letter == 'O')
        *value = operation_attribute(as, use.text);
    else
        *value = use_attributes(as, &use).type;
    return true;
}

static int32_t count_attribute(const VariableUse *use)
{
    if (use->kind != USE_NUMBER)
        return (int32_t)use->text.length;
    int32_t digits = 1;
    for (int32_t rest = use->number / 10; rest; rest /= 10)
        digits++;
    return digits;
}

static int32_t size_attribute(Assembly *as, const VariableUse *use, char letter)
{
    Attributes attributes = use_attributes(as, use);
    if (letter == 'L' ? attributes.has_length : attributes.has_scale)
        return letter == 'L'   ? attributes.length
               : letter == 'S' ? attributes.scale
                               : attributes.integer;
    Message message = letter == 'L' ? MSG_NO_LENGTH : letter == 'S' ? MSG_NO_SCALE : MSG_NO_INTEGER;
    report_at(as, attributes.defined ? message : MSG_ATTRIBUTE_UNDEFINED, use->written.text,
              use->text.length ? use->text : use->written);
    return letter == 'L';
}

bool take_numeric_attribute(Assembly *as, Scanner *in, char letter, int32_t *value)
{
    VariableUse use;
    Argument symbol;
    if (!take_subject(as, in, letter == 'N', &use, &symbol))
        return false;
    if (letter == 'K')
        *value = count_attribute(&use);
    else if (letter == 'D')
        *value = is_symbol(use.text) && name_of(as, use.text)->symbol;
    else if (letter != 'N')
        *value = size_attribute(as, &use, letter);
    else if (use.kind == USE_WHOLE_LIST)
        *value = use.number;
    else if (use.kind == USE_ARGUMENT)
        *value = use.argument->items ? (int32_t)use.argument->count : use.text.length > 0;
    else
        return report_about(as, MSG_ATTRIBUTE, use.written);
    return true;
}
