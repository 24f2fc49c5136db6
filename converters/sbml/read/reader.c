/* Runs the stages of reading, and keeps their failures. */
#include "converters/sbml/read/reader.h"

bool rc_sbml_check(rc_sbml_reader *reader, rc_status status)
{
    const bool overrides = status == RC_ERR_MEMORY || status == RC_ERR_CANCELLED;
    if (reader->status == RC_OK || overrides) reader->status = status;
    return status == RC_OK;
}

bool rc_sbml_allocated(rc_sbml_reader *reader, bool succeeded)
{
    return rc_sbml_check(reader, rc_allocated(succeeded));
}

void rc_sbml_fail(rc_sbml_reader *reader, rc_status status, const rc_xml *node, const char *format,
                  ...)
{
    const rc_span span = node == NULL ? rc_source_whole(reader->source) : rc_xml_span(node);
    va_list args;
    va_start(args, format);
    rc_diag_vadd(reader->diags, RC_ERROR, span, format, args);
    va_end(args);
    reader->failures++;
    rc_sbml_check(reader, status);
}

bool rc_sbml_has_given_up(const rc_sbml_reader *reader)
{
    enum { MORE_THAN_ARE_SHOWN = 200 };
    return reader->failures > MORE_THAN_ARE_SHOWN || reader->status == RC_ERR_MEMORY;
}

const char *rc_sbml_keep(rc_sbml_reader *reader, const char *text)
{
    if (text == NULL || *text == '\0') return NULL;
    const char *copy = rc_arena_strdup(&reader->net->arena, text);
    rc_sbml_allocated(reader, copy != NULL);
    return copy;
}

void rc_sbml_note_unkept(rc_sbml_reader *reader, const char *what)
{
    enum { ENOUGH_TO_LIST = 12 };
    if (!rc_sbml_allocated(reader, what != NULL) || reader->unkept.count == ENOUGH_TO_LIST) return;
    for (size_t i = 0; i < reader->unkept.count; i++) {
        if (rc_equal(reader->unkept.items[i], what)) return;
    }
    rc_sbml_allocated(reader, RC_VEC_PUSH(&reader->arena, reader->unkept, what));
}

const rc_xml *rc_sbml_node_of(const rc_sbml_reader *reader, const void *element)
{
    const size_t line = element == NULL ? 0 : SBase_getLine(element);
    return line < reader->line_nodes.count ? reader->line_nodes.items[line] : NULL;
}

static void check_count(rc_sbml_reader *reader, size_t count, rc_option limit, const char *what)
{
    const size_t most = rc_option_size(reader->options, limit);
    if (count <= most) return;
    rc_sbml_fail(reader, RC_ERR_LIMIT, reader->model_node,
                 "the model has %zu %s, and the limit is %zu; raise --max-%s", count, what, most,
                 what);
}

static void build_network(rc_sbml_reader *reader)
{
    reader->own_annotation = rc_sbml_own_annotation(reader->model_node);
    rc_sbml_read_units(reader);
    rc_sbml_read_quantities(reader);
    rc_sbml_declare_reactions(reader);
    check_count(reader, reader->net->species.count, RC_OPT_MAX_SPECIES, "species");
    check_count(reader, reader->reactions.count, RC_OPT_MAX_REACTIONS, "reactions");
    if (reader->status != RC_OK && reader->status != RC_ERR_MODEL) return;
    rc_sbml_interpret_units(reader);
    rc_sbml_read_changes(reader);
    rc_sbml_read_reactions(reader);
    if (reader->status == RC_OK) rc_sbml_assume_sizes(reader);
    rc_sbml_read_experiment(reader);
    rc_sbml_read_model_metadata(reader);
}

static void read_with_libsbml(rc_sbml_reader *reader)
{
    rc_libsbml_lock();
    SBMLDocument_t *document = rc_sbml_load_document(reader);
    if (document != NULL) {
        reader->model = SBMLDocument_getModel(document);
        build_network(reader);
        SBMLDocument_free(document);
    }
    rc_libsbml_unlock();
}

static void release(rc_sbml_reader *reader)
{
    for (size_t i = 0; i < reader->files.count; i++) {
        rc_xml_tree_free(&reader->files.items[i].tree);
        rc_source_destroy(reader->files.items[i].owned_source);
    }
    RC_VEC_FREE(reader->line_nodes);
    RC_VEC_FREE(reader->reactions);
    RC_VEC_FREE(reader->symbols);
    RC_VEC_FREE(reader->operands);
    rc_map_free(&reader->definition_of);
    rc_map_free(&reader->symbol_of);
    rc_map_free(&reader->rule_of);
    rc_map_free(&reader->initial_assignment_of);
    rc_arena_free(&reader->arena);
}

rc_status rc_sbml_read(const rc_source *source, const rc_sbml_opener *opener,
                       const rc_options *options, rc_diags *diags, rc_sbml_model *out)
{
    *out = (rc_sbml_model){0};
    rc_sbml_reader reader = {.source = source,
                             .opener = opener,
                             .options = options,
                             .diags = diags,
                             .max_math_steps = rc_option_whole(options, RC_OPT_MAX_EVALUATION)};
    RC_TRY(rc_network_create(&reader.net));
    reader.root = rc_sbml_add_file(&reader, source, NULL);
    reader.model_node = rc_xml_child(reader.root, "model");
    if (reader.status == RC_OK && reader.model_node == NULL) {
        rc_sbml_fail(&reader, RC_ERR_MODEL, reader.root, "the file has no <model>");
    }
    if (reader.status == RC_OK) rc_sbml_gather_submodels(&reader);
    if (reader.status == RC_OK) read_with_libsbml(&reader);
    release(&reader);
    if (reader.status == RC_OK) reader.status = rc_network_finish(reader.net, diags);
    if (reader.status == RC_OK) {
        *out = (rc_sbml_model){reader.net, reader.folded};
    } else {
        rc_network_destroy(reader.net);
    }
    return rc_source_blame_size(source, source->size, reader.status, diags);
}
