/* Part of engine.c: what takes the place of a generated model.h in the library that runs any component.
 *
 * The same names then stand for the fields of a Model, which `fmi/interpreted.py` fills in. They need an engine `e`.
 */

typedef struct {
    int first, count;
    const int *places; /* a row and a column for each entry */
} Block;

struct Model {
    int parameters, inputs, states, shared, junctions, totals, outputs, marks, warnings, requirements, event_times,
        fixed, constants, segment_inputs, segment_states, width, segment_outputs, sums, coupled_sums, question, answer,
        shared_entries, shared_factors, segment_entries, first_own, first_after, ahead_columns, pulls, uses_time, work;
    const Limits *limits;
    const double *floor, *stride;
    const int *mark_stops;
    const char *const *requirement_text, *const *warning_text;
    Block shared_by_sum, total_by_shared, total_by_sum, segment_by_before, segment_by_own, segment_by_after,
        segment_by_shared, term_by_before, term_by_own, term_by_after, term_by_shared;
    struct {
        Program prepare_once, prepare, shared_rates, shared_jacobian, shared_outputs, segment_rates, segment_jacobian,
            segment_outputs, segment_question, shared_start, segment_start, nominal_sizes, event_times,
            shared_factorise, shared_substitute;
    } kernels;
};

#define PARAMETERS (e->model->parameters)
#define INPUTS (e->model->inputs)
#define STATES (e->model->states)
#define SHARED (e->model->shared)
#define JUNCTIONS (e->model->junctions)
#define TOTALS (e->model->totals)
#define OUTPUTS (e->model->outputs)
#define MARKS (e->model->marks)
#define WARNINGS (e->model->warnings)
#define REQUIREMENTS (e->model->requirements)
#define EVENT_TIMES (e->model->event_times)
#define FIXED (e->model->fixed)
#define CONSTANTS (e->model->constants)
#define SEGMENT_INPUTS (e->model->segment_inputs)
#define SEGMENT_STATES (e->model->segment_states)
#define WIDTH (e->model->width)
#define SEGMENT_OUTPUTS (e->model->segment_outputs)
#define SUMS (e->model->sums)
#define COUPLED_SUMS (e->model->coupled_sums)
#define QUESTION (e->model->question)
#define ANSWER (e->model->answer)
#define SHARED_ENTRIES (e->model->shared_entries)
#define SHARED_FACTORS (e->model->shared_factors)
#define SEGMENT_ENTRIES (e->model->segment_entries)
#define FIRST_OWN (e->model->first_own)
#define FIRST_AFTER (e->model->first_after)
#define AHEAD_COLUMNS (e->model->ahead_columns)
#define PULLS (e->model->pulls)
#define USES_TIME (e->model->uses_time)
#define WORK (e->model->work)
#define LIMITS (e->model->limits)
#define FLOOR (e->model->floor)
#define STRIDE (e->model->stride)
#define MARK_STOPS (e->model->mark_stops)
#define REQUIREMENT_TEXT (e->model->requirement_text)
#define WARNING_TEXT (e->model->warning_text)

#define EACH_ENTRY(block, X)                                                  \
    FOR(k, e->model->block.count) {                                           \
        const int *place = e->model->block.places + 2 * k;                    \
        X(e->model->block.first + k, place[0], place[1])                      \
    }
#define SHARED_BY_SUM(X) EACH_ENTRY(shared_by_sum, X)
#define TOTAL_BY_SHARED(X) EACH_ENTRY(total_by_shared, X)
#define TOTAL_BY_SUM(X) EACH_ENTRY(total_by_sum, X)
#define SEGMENT_BY_BEFORE(X) EACH_ENTRY(segment_by_before, X)
#define SEGMENT_BY_OWN(X) EACH_ENTRY(segment_by_own, X)
#define SEGMENT_BY_AFTER(X) EACH_ENTRY(segment_by_after, X)
#define SEGMENT_BY_SHARED(X) EACH_ENTRY(segment_by_shared, X)
#define TERM_BY_BEFORE(X) EACH_ENTRY(term_by_before, X)
#define TERM_BY_OWN(X) EACH_ENTRY(term_by_own, X)
#define TERM_BY_AFTER(X) EACH_ENTRY(term_by_after, X)
#define TERM_BY_SHARED(X) EACH_ENTRY(term_by_shared, X)

#define CALL(kernel, in, out) interpret(&e->model->kernels.kernel, in, out, e->work)
#define CALL_EACH(kernel, in, out, count) \
    interpret_each(&e->model->kernels.kernel, in, (ptrdiff_t[]){0, 0, WIDTH, LOCAL, ANSWER}, out, count, e->work)
