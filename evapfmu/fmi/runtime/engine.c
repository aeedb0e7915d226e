/* The engine's data. It is compiled as one unit with a component's generated model.h, so that all sizes are constants.
 * With ANY_MODEL it is compiled once for all components, and interprets their kernels.
 *
 * The unknowns form one vector:  shared | totals | zeros | segment 1 ... segment n | zeros.
 * Among the shared unknowns, and in each segment, the states come before the algebraic unknowns. The zeros give the
 * end segments neighbours, so that a segment's "window" (before, own, after) is always one run of memory.
 *
 * The generated kernels, with their arguments and results:
 *   prepare_once      known                               -> fixed: what changes only with parameters and events
 *   prepare           known, fixed                        -> constants, led by the requirements
 *   shared_rates      constants, shared, sums, totals     -> rates of the shared unknowns and of the totals
 *   shared_jacobian   the same                            -> the same, then the entries of the Jacobian
 *   shared_outputs    the same                            -> outputs, indicators, warnings
 *   segment_rates     constants, shared, window, local, answer -> rates, then terms of the coupled sums
 *   segment_jacobian  the same                            -> the same, then the entries of the Jacobian
 *   segment_outputs   the same                            -> outputs, then terms of all sums
 *   segment_question  the same                            -> arguments for the callback
 *   shared_factorise  entries, diagonal, fill             -> the sparse LU factors of the shared unknowns' matrix
 *   shared_substitute factors, right-hand side            -> the solution, then the junctions (see derivatives.py)
 * The four for segments take a run of them at a time.
 * `known` is time, last event, strength, segment count, parameters, inputs. `local` is first?, last?, inputs.
 * A tangent kernel takes `known` in place of the constants, and then a direction for each argument.
 */
#include "engine.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *name, *unit;
    double low, high;
} Limits;

#if defined(__clang__) && defined(__OPTIMIZE__) && defined(__NO_MATH_ERRNO__)
#pragma clang diagnostic ignored "-Wpass-failed"
#define VECTORISE _Pragma("clang loop vectorize_width(4) interleave_count(1)")
#else
#define VECTORISE
#endif

#ifdef __GNUC__
#define PREFETCH(address) __builtin_prefetch(address)
#define ALWAYS_INLINE inline __attribute__((always_inline))
#else
#define PREFETCH(address) (void)(address)
#define ALWAYS_INLINE inline
#endif

/* Loop over 0 <= i < count. The count is often a constant zero, which a signed index takes without a warning. */
#define FOR(i, count) for (ptrdiff_t i = 0; i < (ptrdiff_t)(count); i++)

static void copy(double *to, const double *from, size_t count) { memcpy(to, from, count * sizeof(double)); }
static void clear(double *values, size_t count) { memset(values, 0, count * sizeof(double)); }

enum { TIME, LAST_EVENT, STRENGTH, COUNT, FIRST_PARAMETER };
enum { STAGES = 4, LANES = 8 };

#include "interpreter.c"

#ifdef ANY_MODEL
#include "any_model.h"
#else
#include "model.h"
#define CALL(kernel, in, out) kernel(in, out, e->work)
#define CALL_EACH(kernel, in, out, count) kernel(in, out, count)
#endif

#define FIRST_INPUT (FIRST_PARAMETER + PARAMETERS)
#define KNOWN (FIRST_INPUT + INPUTS)
#define HEAD (SHARED + TOTALS)
#define FIRST_SEGMENT (HEAD + WIDTH)
#define LOCAL (2 + SEGMENT_INPUTS)
#define SEGMENT_RESULTS (WIDTH + COUPLED_SUMS)
#define SEGMENT_FACTORS (WIDTH * (WIDTH + PULLS)) /* see factors_of and pulls_of */
#define HAS_ALGEBRAICS (SHARED > STATES || WIDTH > SEGMENT_STATES)

/* What must be remembered, besides the arrays from `known` to `y`. */
typedef struct {
    double started, settled, stopped, step, steps, tolerance, longest_step;
} Memory;

struct Engine {
    const Model *model;
    size_t segments, size, input_count;
    Callback *callback;
    Memory m;
    double *known, *marks, *passed, *warned, *inputs, *y;

    /* Results that are kept until something that they depend on changes. */
    int has_start, has_fixed, has_constants, has_rates, has_outputs;
    double *fixed, *constants, *nominal, *outputs, *rates, *profiles;

    /* Inputs during a step: inputs = ramp_start + ramp_slope * (time - ramp_time). */
    int ramping;
    double ramp_time, *ramp_start, *ramp_slope;

    /* The Jacobian, and the factors of (diagonal - Jacobian). */
    double *shared_entries, *segment_entries, *diagonal, *fill, *shared_factors, *segment_factors;
    double *response, *sum_response;

    double *stage[STAGES], *trial, *before, *drift;
    double *known_seed, *input_seed, *y_seed, *output_slopes, *rate_slopes, *profile_slopes;
    double *work; /* the interpreter's */
    double *arrays;
    char message[320];
};

/* Something that the results depend on has changed. */
static void invalidate(Engine *e) { e->has_rates = e->has_outputs = 0; }

#include "equations.c"
#include "linear.c"
#include "newton.c"
#include "results.c"
#include "events.c"
#include "integrator.c"
#ifndef ANY_MODEL /* only FMUs are asked for derivatives */
#include "tangent.c"
#endif

/* Hand out the arrays from one block, and return how many numbers they take. */
static size_t lay_out(Engine *e, double *block) {
    const size_t n = e->segments;
    const struct {
        double **array;
        size_t count;
    } plan[] = {
        {&e->known, KNOWN}, {&e->marks, MARKS}, {&e->passed, MARKS}, {&e->warned, WARNINGS},
        {&e->inputs, e->input_count}, {&e->y, e->size}, /* up to here they are saved together */
        {&e->fixed, FIXED}, {&e->constants, CONSTANTS}, {&e->nominal, HEAD + WIDTH},
        {&e->outputs, OUTPUTS + MARKS + WARNINGS}, {&e->rates, e->size}, {&e->profiles, n * SEGMENT_OUTPUTS},
        {&e->ramp_start, e->input_count}, {&e->ramp_slope, e->input_count},
        {&e->shared_entries, HEAD + SHARED_ENTRIES}, {&e->diagonal, HEAD + WIDTH},
        {&e->fill, COUPLED_SUMS ? SHARED * SHARED : 0}, {&e->shared_factors, SHARED_FACTORS},
        {&e->segment_entries, n * (SEGMENT_RESULTS + SEGMENT_ENTRIES)}, {&e->segment_factors, n * SEGMENT_FACTORS},
        {&e->response, SHARED * (n + 2) * WIDTH}, {&e->sum_response, SHARED * COUPLED_SUMS},
        {&e->stage[0], e->size}, {&e->stage[1], e->size}, {&e->stage[2], e->size}, {&e->stage[3], e->size},
        {&e->trial, e->size}, {&e->before, e->size}, {&e->drift, e->size},
        {&e->known_seed, KNOWN}, {&e->input_seed, e->input_count}, {&e->y_seed, e->size},
        {&e->output_slopes, HEAD + OUTPUTS + MARKS}, {&e->rate_slopes, e->size},
        {&e->profile_slopes, n * SEGMENT_OUTPUTS}, {&e->work, WORK},
    };
    size_t used = 0;
    FOR(i, sizeof plan / sizeof *plan) {
        if (block) *plan[i].array = block + used;
        used += plan[i].count;
    }
    return used;
}

Engine *engine_new(const Model *model, size_t segments) {
    Engine *e = calloc(1, sizeof *e);
    if (!e) return NULL;
    e->model = model;
    e->segments = segments;
    e->size = HEAD + (segments + 2) * WIDTH;
    e->input_count = INPUTS + segments * SEGMENT_INPUTS;
    e->arrays = calloc(lay_out(e, NULL) + 1, sizeof(double));
    if (!e->arrays) {
        free(e);
        return NULL;
    }
    lay_out(e, e->arrays);
    return e;
}

void engine_free(Engine *e) {
    if (e) free(e->arrays);
    free(e);
}

static void forget_results(Engine *e) {
    e->has_start = e->has_fixed = e->has_constants = 0;
    invalidate(e);
}

static size_t remembered(const Engine *e) { return (size_t)(e->y - e->known) + e->size; }

void engine_reset(Engine *e, const double *values) {
    memset(&e->m, 0, sizeof e->m);
    clear(e->known, remembered(e));
    e->known[STRENGTH] = 1;
    e->known[COUNT] = (double)e->segments;
    e->m.tolerance = DEFAULT_TOLERANCE;
    FOR(i, MARKS) e->marks[i] = -1;
    copy(e->known + FIRST_PARAMETER, values, PARAMETERS);
    copy(e->inputs, values + PARAMETERS, e->input_count);
    forget_results(e);
}

void engine_configure(Engine *e, double tolerance, double longest_step, Callback *callback) {
    e->m.tolerance = tolerance;
    e->m.longest_step = longest_step;
    e->callback = callback;
}

Failure engine_start(Engine *e) {
    Failure failure = update_outputs(e);
    if (failure) return failure;
    e->m.started = 1;
    return engine_handle_events(e);
}

double engine_time(const Engine *e) { return e->known[TIME]; }
double engine_steps(const Engine *e) { return e->m.steps; }
int engine_started(const Engine *e) { return e->m.started != 0; }
int engine_stopped(const Engine *e) { return e->m.stopped != 0; }
int engine_blames_state(const Engine *e, Failure failure) { return failure == e->message; }

size_t engine_memory_size(const Engine *e) { return sizeof e->m + remembered(e) * sizeof(double); }

void engine_save(const Engine *e, void *bytes) {
    memcpy(bytes, &e->m, sizeof e->m);
    memcpy((char *)bytes + sizeof e->m, e->known, engine_memory_size(e) - sizeof e->m);
}

void engine_restore(Engine *e, const void *bytes) {
    memcpy(&e->m, bytes, sizeof e->m);
    memcpy(e->known, (const char *)bytes + sizeof e->m, engine_memory_size(e) - sizeof e->m);
    forget_results(e);
}
