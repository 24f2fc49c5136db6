/* Writes an archive. Its parts are made in memory, and its bytes depend on nothing but them. */
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "converters/sbml/omex/omex.h"
#include "converters/sbml/xml/output.h"
#include "core/model/model.h"

#define MEDIA_TYPE_URI "http://purl.org/NET/mediatypes/"

typedef struct {
    const char *name, *format;
    const char *bytes;
    size_t size;
    bool master;
} part;

typedef struct {
    const rc_write_job *job;
    const rc_omex_contents *kept; /* The archive whose experiments are kept, or NULL. */
    rc_sedml_request request;
    RC_VEC(part) parts; /* The manifest is the first. */
    rc_arena arena;
} archive_plan;

static rc_status write_manifest(const archive_plan *plan, FILE *stream)
{
    rc_xml_output out;
    rc_xml_open(&out, stream);
    rc_xml_start(&out, "omexManifest");
    rc_xml_set(&out, "xmlns", RC_COMBINE_URI "omex-manifest");
    for (size_t i = 0; i < plan->parts.count; i++) {
        /* The archive as a whole takes the manifest's place in the list. */
        const part *item = &plan->parts.items[i];
        rc_xml_start(&out, "content");
        rc_xml_set(&out, "location", i == 0 ? "." : item->name);
        rc_xml_set(&out, "format", item->format);
        if (item->master) rc_xml_set_boolean(&out, "master", true);
        rc_xml_end(&out);
    }
    return rc_xml_close(&out);
}

/* Fills `item` with SBML of `net`, with the requested SED-ML, or else with the manifest. */
static rc_status generate(archive_plan *plan, rc_entry_kind kind, const rc_network *net, part *item)
{
    rc_write_job job = *plan->job;
    char *buffer = NULL;
    job.net = net;
    job.stream = open_memstream(&buffer, &item->size);
    if (job.stream == NULL) return RC_ERR_MEMORY;
    const rc_status status = kind == RC_ENTRY_SBML    ? rc_sbml_write(&job)
                             : kind == RC_ENTRY_SEDML ? rc_sedml_write(&job, &plan->request)
                                                      : write_manifest(plan, job.stream);
    const bool closed = fclose(job.stream) == 0 && buffer != NULL;
    item->bytes = closed ? rc_arena_copy(&plan->arena, buffer, item->size, 1) : NULL;
    free(buffer);
    return item->bytes == NULL || status == RC_ERR_WRITE ? RC_ERR_MEMORY : status;
}

static rc_status add_part(archive_plan *plan, part item)
{
    return rc_allocated(item.name != NULL && item.bytes != NULL &&
                        RC_VEC_PUSH(&plan->arena, plan->parts, item));
}

static bool has_part(const archive_plan *plan, const char *name)
{
    for (size_t i = 0; i < plan->parts.count; i++) {
        if (rc_equal(plan->parts.items[i].name, name)) return true;
    }
    return false;
}

static const char *unused_name(archive_plan *plan, const char *stem, const char *extension)
{
    const char *name = rc_arena_printf(&plan->arena, "%s.%s", stem, extension);
    for (size_t n = 2; name != NULL && has_part(plan, name); n++)
        name = rc_arena_printf(&plan->arena, "%s_%zu.%s", stem, n, extension);
    return name;
}

/* Adds the model, and the experiment that the options ask for. */
static rc_status add_requested(archive_plan *plan)
{
    const rc_write_job *job = plan->job;
    rc_sedml_request *request = &plan->request;
    RC_TRY(rc_time_course_plan(job->net, job->options, &plan->arena, job->diags,
                               &request->time_course));
    RC_TRY(rc_scan_plan(job->options, &plan->arena, job->diags, &request->scan));
    RC_TRY(rc_scan_find(&request->scan, job->net, &plan->arena, job->diags, &request->scanned));
    if (rc_option_given(job->options, RC_OPT_KINETICS))
        request->stochastic = rc_option_is(job->options, RC_OPT_KINETICS, "stochastic");
    for (size_t i = 0; i < plan->parts.count; i++) plan->parts.items[i].master = false;
    part model = {
        .name = unused_name(plan, "model", "xml"), .format = RC_COMBINE_URI "sbml", .master = true};
    part experiment = {.name = unused_name(plan, "simulation", "sedml"),
                       .format = RC_COMBINE_URI "sed-ml"};
    request->model_file = model.name;
    RC_TRY(generate(plan, RC_ENTRY_SBML, job->net, &model));
    RC_TRY(add_part(plan, model));
    RC_TRY(generate(plan, RC_ENTRY_SEDML, job->net, &experiment));
    return add_part(plan, experiment);
}

/* Adds the model as its author wrote it, unless that is the SBML itself. */
static rc_status add_source(archive_plan *plan)
{
    const rc_source *source = plan->job->source;
    if (source == NULL || plan->kept != NULL || plan->job->net->metadata.from_sbml) return RC_OK;
    char extension[16];
    rc_path_extension(source->name, extension, sizeof extension);
    const char *name = unused_name(plan, "source", rc_is_identifier(extension) ? extension : "txt");
    return add_part(plan,
                    (part){name, MEDIA_TYPE_URI "text/plain", source->bytes, source->size, false});
}

static const char *format_of_kind(rc_entry_kind kind)
{
    return kind == RC_ENTRY_SBML    ? RC_COMBINE_URI "sbml"
           : kind == RC_ENTRY_SEDML ? RC_COMBINE_URI "sed-ml"
                                    : MEDIA_TYPE_URI "application/octet-stream";
}

static bool any_given(const rc_options *options, const rc_option *list, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (rc_option_given(options, list[i])) return true;
    }
    return false;
}

static bool asks_for_an_experiment(const rc_write_job *job)
{
    static const rc_option list[] = {RC_OPT_START, RC_OPT_UNTIL, RC_OPT_STEPS,
                                     RC_OPT_TIMES, RC_OPT_SCAN,  RC_OPT_SELECT};
    return any_given(job->options, list, RC_COUNT_OF(list));
}

static bool asks_for_other_sbml(const rc_write_job *job)
{
    static const rc_option list[] = {RC_OPT_SBML_LEVEL, RC_OPT_KINETICS, RC_OPT_VALIDATE};
    return any_given(job->options, list, RC_COUNT_OF(list)) ||
           rc_option_given(job->read_options, RC_OPT_SET);
}

/* Writes a kept model anew. The changes of the experiments are not applied, since they stay. */
static rc_status rewrite_model(archive_plan *plan, rc_archive *archive, const char *path,
                               part *item)
{
    const rc_write_job *job = plan->job;
    rc_source *source = NULL;
    rc_sbml_model model = {0};
    rc_status status = rc_archive_unpack(archive, path, RC_NOWHERE, &source);
    if (status == RC_OK) status = rc_omex_read_sbml(archive, source, job->read_options, &model);
    if (status == RC_OK)
        status = rc_network_apply_settings(model.net, job->read_options, job->diags);
    if (status == RC_OK) status = generate(plan, RC_ENTRY_SBML, model.net, item);
    if (status == RC_OK) {
        rc_diag_remark(job->diags, RC_NOWHERE,
                       "'%s' is written anew; the changes that the experiments make still come "
                       "after it, and after --set",
                       item->name);
    }
    item->format = format_of_kind(RC_ENTRY_SBML);
    rc_sbml_model_free(&model);
    rc_source_destroy(source);
    return status;
}

static rc_status keep_bytes(archive_plan *plan, rc_archive *archive, const char *path, part item,
                            rc_entry_kind kind)
{
    if (item.format == NULL) item.format = format_of_kind(kind);
    if (kind == RC_ENTRY_SBML && asks_for_other_sbml(plan->job) &&
        !asks_for_an_experiment(plan->job)) {
        RC_TRY(rewrite_model(plan, archive, path, &item));
        return add_part(plan, item);
    }
    rc_text bytes = {0};
    const rc_status status = rc_archive_read(archive, path, plan->kept->manifest, &bytes);
    item.bytes = rc_arena_copy(&plan->arena, rc_text_string(&bytes), bytes.length, 1);
    item.size = bytes.length;
    rc_text_free(&bytes);
    return status == RC_OK ? add_part(plan, item) : status;
}

static rc_status keep_entries(archive_plan *plan, rc_archive *archive)
{
    const rc_omex_contents *kept = plan->kept;
    rc_map listed = {0};
    rc_status status = RC_OK;
    for (size_t i = 0; status == RC_OK && i < kept->entries.count; i++)
        status = rc_allocated(rc_map_put_string(&listed, kept->entries.items[i].path, i));
    for (size_t i = 0; status == RC_OK && i < archive->paths.count; i++) {
        const char *path = archive->paths.items[i], *name = rc_archive_name(archive, path);
        if (*name == '\0' || rc_equal(name, RC_OMEX_MANIFEST)) continue;
        const size_t index = rc_map_get_string(&listed, path);
        const rc_omex_entry entry =
            index == RC_NONE ? (rc_omex_entry){0} : kept->entries.items[index];
        const part item = {.name = rc_arena_strdup(&plan->arena, name),
                           .format = entry.format,
                           .master = entry.master};
        status = keep_bytes(plan, archive, path, item, entry.kind);
    }
    rc_map_free(&listed);
    return status;
}

/* Gives the name of a local file's entry: its place from the folder of the SED-ML file, without "."
 * and "..". The file must lie in or below that folder, so that references to it still hold. */
static rc_status name_local_file(archive_plan *plan, const char *place, rc_span from,
                                 const char **out)
{
    char *name = rc_arena_strdup(&plan->arena, place), *end = name;
    if (name == NULL) return RC_ERR_MEMORY;
    bool is_inside = *place != '/';
    for (const char *step = place; is_inside && *step != '\0'; step += strspn(step, "/")) {
        const size_t length = strcspn(step, "/");
        if (length == 2 && rc_starts_with(step, "..")) {
            is_inside = end > name;
            while (end > name && *--end != '/') continue;
        } else if (length > 1 || *step != '.') {
            if (end > name) *end++ = '/';
            end = mempcpy(end, step, length);
        }
        step += length;
    }
    *end = '\0';
    *out = name;
    if (is_inside) return RC_OK;
    return RC_FAIL(plan->job->diags, RC_ERR_UNSUPPORTED, from,
                   "'%s' is outside the folder of the SED-ML file, so an archive cannot keep its "
                   "place; move it there",
                   place);
}

typedef struct {
    archive_plan *plan;
    rc_archive *archive;
    rc_status status;
} external_models;

static rc_status keep_external_model(external_models *models, const char *place, rc_span from,
                                     rc_source **out)
{
    archive_plan *plan = models->plan;
    part item = {.format = format_of_kind(RC_ENTRY_SBML)};
    RC_TRY(name_local_file(plan, place, from, &item.name));
    const char *path = rc_archive_path(models->archive, NULL, item.name);
    if (path == NULL) return RC_ERR_MEMORY;
    rc_source *file = NULL;
    RC_TRY(rc_archive_unpack(models->archive, path, from, &file));
    item.bytes = rc_arena_copy(&plan->arena, file->bytes, file->size, 1);
    item.size = file->size;
    rc_source_destroy(file);
    RC_TRY(has_part(plan, item.name) ? rc_allocated(item.bytes != NULL) : add_part(plan, item));
    return rc_source_create(item.name, item.bytes, item.size, item.size, plan->job->diags, out);
}

static rc_status open_external_model(void *data, const char *place, rc_span from, rc_source **out)
{
    external_models *models = data;
    return models->status = keep_external_model(models, place, from, out);
}

/* Reads a kept model only to learn which files its submodels come from. It is read under its
 * entry's name, so that those are asked for by theirs. Any other fault in it may be one that the
 * experiment's changes mend. */
static rc_status keep_external_models(archive_plan *plan, rc_archive *archive, part item)
{
    rc_source *source = NULL;
    RC_TRY(
        rc_source_create(item.name, item.bytes, item.size, item.size, plan->job->diags, &source));
    external_models models = {plan, archive, RC_OK};
    rc_sbml_model model = {0};
    const rc_status status = rc_sbml_read(source, &(rc_sbml_opener){open_external_model, &models},
                                          plan->job->read_options, NULL, &model);
    rc_sbml_model_free(&model);
    rc_source_destroy(source);
    return status == RC_ERR_MEMORY || status == RC_ERR_CANCELLED ? status : models.status;
}

/* Adds the local files that the children of `list` name. */
static rc_status keep_local_files(archive_plan *plan, rc_archive *archive, const rc_xml *list)
{
    const rc_sedml_file *file = plan->kept->experiments.items;
    const size_t folder = (size_t)(rc_archive_base_name(file->source->name) - file->source->name);
    for (RC_XML_CHILDREN(node, list)) {
        const char *uri = rc_xml_get(node, "source");
        const char *path = uri == NULL ? "" : rc_archive_locate(archive, NULL, uri);
        if (path == NULL) return RC_ERR_MEMORY;
        if (!rc_archive_has(archive, path)) continue;
        const bool is_absolute = *uri == '/' || rc_starts_with(uri, "file:/") ||
                                 strncmp(path, file->source->name, folder) != 0;
        part item = {0};
        RC_TRY(name_local_file(plan, is_absolute ? path : path + folder, rc_xml_span(node),
                               &item.name));
        if (has_part(plan, item.name)) continue;
        const bool sbml = rc_xml_is(node, "model") && rc_sedml_is_sbml(node);
        RC_TRY(keep_bytes(plan, archive, path, item, sbml ? RC_ENTRY_SBML : RC_ENTRY_OTHER));
        if (sbml)
            RC_TRY(keep_external_models(plan, archive, plan->parts.items[plan->parts.count - 1]));
    }
    return RC_OK;
}

static rc_status keep_bare_file(archive_plan *plan, rc_archive *archive)
{
    const rc_source *source = plan->kept->source;
    const rc_xml *root = plan->kept->experiments.items->tree.root;
    const char *name =
        *source->name == '<' ? "simulation.sedml" : rc_archive_base_name(source->name);
    RC_TRY(add_part(
        plan, (part){name, format_of_kind(RC_ENTRY_SEDML), source->bytes, source->size, true}));
    RC_TRY(keep_local_files(plan, archive, rc_xml_child(root, "listOfModels")));
    return keep_local_files(plan, archive, rc_xml_child(root, "listOfDataDescriptions"));
}

static rc_status keep_experiments(archive_plan *plan)
{
    rc_archive archive;
    rc_status status = rc_sedml_open_archive(plan->kept->experiments.items, plan->job->read_options,
                                             plan->job->diags, &archive);
    if (status == RC_OK)
        status = plan->kept->bare ? keep_bare_file(plan, &archive) : keep_entries(plan, &archive);
    rc_archive_close(&archive);
    return status;
}

static bool add_to_zip(zip_t *zip, const part *item)
{
    enum { FIRST_DOS_DATE = 1 << 5 | 1, USUAL_EFFORT = 6 };
    zip_source_t *data = zip_source_buffer(zip, item->bytes, item->size, 0);
    const zip_int64_t index =
        data == NULL ? -1 : zip_file_add(zip, item->name, data, ZIP_FL_ENC_UTF_8);
    if (index < 0) {
        zip_source_free(data);
        return false;
    }
    return zip_file_set_dostime(zip, (zip_uint64_t)index, 0, FIRST_DOS_DATE, 0) == 0 &&
           zip_set_file_compression(zip, (zip_uint64_t)index, ZIP_CM_DEFLATE, USUAL_EFFORT) == 0;
}

static rc_status copy_out(zip_source_t *packed, FILE *stream)
{
    if (zip_source_open(packed) != 0) return RC_ERR_MEMORY;
    char buffer[1 << 14];
    zip_int64_t count = 0;
    while ((count = zip_source_read(packed, buffer, sizeof buffer)) > 0) {
        if (fwrite(buffer, 1, (size_t)count, stream) != (size_t)count) return RC_ERR_WRITE;
    }
    return rc_allocated(count == 0);
}

static rc_status pack(const archive_plan *plan)
{
    zip_source_t *packed = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_t *zip = packed == NULL ? NULL : zip_open_from_source(packed, ZIP_TRUNCATE, NULL);
    bool complete = zip != NULL;
    if (complete) zip_source_keep(packed);
    for (size_t i = 0; complete && i < plan->parts.count; i++)
        complete = add_to_zip(zip, &plan->parts.items[i]);
    complete = complete && zip_close(zip) == 0;
    if (!complete) zip_discard(zip);
    const rc_status status = complete ? copy_out(packed, plan->job->stream) : RC_ERR_MEMORY;
    zip_source_free(packed);
    return status;
}

/* The values in a scan or in a kept experiment are meant for the model at its own size. */
static rc_status check_system_size(const archive_plan *plan)
{
    const rc_write_job *job = plan->job;
    const bool scans = rc_option_given(job->options, RC_OPT_SCAN);
    if (!rc_option_given(job->options, RC_OPT_SYSTEM_SIZE) ||
        !(scans || (plan->kept != NULL && !asks_for_an_experiment(job))))
        return RC_OK;
    return RC_FAIL(job->diags, RC_ERR_UNSUPPORTED, RC_NOWHERE, "--system-size cannot scale %s",
                   scans ? "the values of a scan"
                         : "the archive's experiments; give --until to add one at that size");
}

rc_status rc_omex_write(const rc_write_job *job)
{
    archive_plan plan = {.job = job};
    plan.kept = rc_omex_contents_of(job->program, &plan.request.stochastic);
    if (plan.kept != NULL && plan.kept->experiments.count == 0) plan.kept = NULL;
    rc_status status =
        add_part(&plan, (part){RC_OMEX_MANIFEST, RC_COMBINE_URI "omex", "", 0, false});
    if (status == RC_OK) status = check_system_size(&plan);
    if (status == RC_OK && plan.kept != NULL) status = keep_experiments(&plan);
    if (status == RC_OK && (plan.kept == NULL || asks_for_an_experiment(job)))
        status = add_requested(&plan);
    if (status == RC_OK) status = add_source(&plan);
    if (status == RC_OK) status = generate(&plan, RC_ENTRY_OTHER, NULL, plan.parts.items);
    if (status == RC_OK) status = pack(&plan);
    rc_arena_free(&plan.arena);
    return status;
}
