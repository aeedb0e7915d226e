/* The front end that evapfmu's own runs use in place of FMI: a whole table of inputs in one call. */
#include "engine.h"

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

EXPORT Engine *evapfmu_new(const Model *model, size_t segments) { return engine_new(model, segments); }
EXPORT void evapfmu_free(Engine *e) { engine_free(e); }
EXPORT int evapfmu_stopped(const Engine *e) { return engine_stopped(e); }
EXPORT double evapfmu_steps(const Engine *e) { return engine_steps(e); }

/* With these, a run moves from an engine that interprets its equations to one that has them compiled. */
EXPORT size_t evapfmu_memory_size(const Engine *e) { return engine_memory_size(e); }
EXPORT void evapfmu_save(const Engine *e, void *bytes) { engine_save(e, bytes); }
EXPORT void evapfmu_resume(Engine *e, const void *bytes, Callback *callback) {
    engine_configure(e, DEFAULT_TOLERANCE, 0, callback);
    engine_restore(e, bytes);
}

static Failure set_all(Engine *e, Group group, const double *values) {
    for (size_t i = 0, count = engine_count(e, group); i < count; i++) {
        Failure failure = engine_check(e, group, i, values[i]);
        if (failure) return failure;
        engine_set(e, group, i, values[i]);
    }
    return NULL;
}

/* `values` are the parameters followed by the inputs. */
EXPORT Failure evapfmu_start(Engine *e, const double *values, double time, double tolerance, double longest_step,
                             Callback *callback) {
    engine_reset(e, values);
    engine_configure(e, tolerance, longest_step, callback);
    engine_set(e, GROUP_TIME, 0, time);
    Failure failure = set_all(e, GROUP_PARAMETERS, values);
    if (!failure) failure = set_all(e, GROUP_INPUTS, values + engine_count(e, GROUP_PARAMETERS));
    return failure ? failure : engine_start(e);
}

static Failure read_group(Engine *e, Group group, size_t count, double *values) {
    Failure failure = NULL;
    for (size_t i = 0; i < count && !failure; i++) failure = engine_get(e, group, i, values + i);
    return failure;
}

/* One row of results: `counts` variables from each group in turn. */
EXPORT Failure evapfmu_record(Engine *e, const size_t counts[GROUP_NONE], double *row) {
    Failure failure = NULL;
    for (Group group = GROUP_TIME; group < GROUP_NONE && !failure; row += counts[group++])
        failure = read_group(e, group, counts[group], row);
    return failure;
}

/* Go through `*rows` intervals. In each, the inputs go from a row of `first` to a row of `last`, which may be NULL.
 * The ends of those that `wanted` picks are recorded. `*rows` returns how many rows of results were written. */
EXPORT Failure evapfmu_march(Engine *e, size_t *rows, const double *ends, const double *first, const double *last,
                             const unsigned char *wanted, const size_t counts[GROUP_NONE], double *results) {
    const size_t intervals = *rows, inputs = engine_count(e, GROUP_INPUTS);
    size_t width = 0;
    for (Group group = GROUP_TIME; group < GROUP_NONE; group++) width += counts[group];
    Failure failure = NULL;
    *rows = 0;
    for (size_t i = 0; i < intervals && !failure && !engine_stopped(e); i++) {
        failure = set_all(e, GROUP_INPUTS, first + i * inputs);
        if (!failure) failure = engine_advance(e, ends[i], last ? last + i * inputs : NULL);
        if (!failure && (wanted[i] || engine_stopped(e)))
            failure = evapfmu_record(e, counts, results + (*rows)++ * width);
    }
    return failure;
}
