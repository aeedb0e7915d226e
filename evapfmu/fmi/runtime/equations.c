/* Part of engine.c: evaluating the kernels over the whole vector of unknowns. */

typedef enum { FOR_RATES, FOR_JACOBIAN, FOR_OUTPUTS } Purpose;
enum { RUN = 32 }; /* segments in one call of a kernel */

/* Which of the declared unknowns (shared, total, or a segment's) stands at a place in the vector. */
static ptrdiff_t kind_at(const Engine *e, ptrdiff_t place) {
    (void)e;
    return place < HEAD ? place : HEAD + (place - HEAD) % (WIDTH + !WIDTH);
}

static int is_algebraic(const Engine *e, ptrdiff_t kind) {
    (void)e;
    return (kind >= STATES && kind < SHARED) || kind >= HEAD + SEGMENT_STATES;
}

static Failure update_constants(Engine *e) {
    if (e->has_constants) return NULL;
    const double *in[] = {e->known, e->fixed};
    copy(e->known + FIRST_INPUT, e->inputs, INPUTS);
    if (!e->has_fixed) CALL(prepare_once, in, e->fixed);
    e->has_fixed = 1;
    CALL(prepare, in, e->constants);
    FOR(i, REQUIREMENTS) if (!(e->constants[i] > 0)) return REQUIREMENT_TEXT[i];
    e->has_constants = 1;
    return NULL;
}

/* Move the clock, and with it any inputs that are on a ramp. */
static Failure move_to(Engine *e, double time) {
    if (time != e->known[TIME]) {
        e->known[TIME] = time;
        if (e->ramping)
            FOR(i, e->input_count) e->inputs[i] = e->ramp_start[i] + e->ramp_slope[i] * (time - e->ramp_time);
        if (e->ramping || USES_TIME) e->has_constants = 0;
    }
    return update_constants(e);
}

static void gather_local(const Engine *e, const double *inputs, ptrdiff_t segment, double *local) {
    local[0] = segment == 0;
    local[1] = segment + 1 == (ptrdiff_t)e->segments;
    copy(local + 2, inputs + INPUTS + segment * SEGMENT_INPUTS, SEGMENT_INPUTS);
}

/* Apply a kernel to the run of segments from `first`, and return how many that were. */
static ptrdiff_t run_segments(const Engine *e, Purpose purpose, const double *y, ptrdiff_t first, double *out) {
    const ptrdiff_t left = (ptrdiff_t)e->segments - first, count = left < RUN ? left : RUN;
    double local[RUN * LOCAL], question[RUN * QUESTION + 1], answer[RUN * ANSWER + 1];
    const double *in[] = {e->constants, y, y + HEAD + first * WIDTH, local, answer};
    FOR(i, count) gather_local(e, e->inputs, first + i, local + i * LOCAL);
    if (QUESTION > 0) {
        clear(answer, RUN * ANSWER);
        CALL_EACH(segment_question, in, question, count);
        FOR(i, count) e->callback(question + i * QUESTION, answer + i * ANSWER, purpose == FOR_JACOBIAN);
    }
    switch (purpose) {
    case FOR_RATES: CALL_EACH(segment_rates, in, out, count); break;
    case FOR_JACOBIAN: CALL_EACH(segment_jacobian, in, out, count); break;
    case FOR_OUTPUTS: CALL_EACH(segment_outputs, in, out, count);
    }
    return count;
}

static double *entries_of(const Engine *e, ptrdiff_t segment) {
    return e->segment_entries + segment * (SEGMENT_RESULTS + SEGMENT_ENTRIES) + SEGMENT_RESULTS;
}

/* The right-hand sides at y. With `linearise`, the Jacobian is stored too. */
static void evaluate(Engine *e, const double *y, double *rates, int linearise) {
    double sums[SUMS + 1], scratch[RUN * SEGMENT_RESULTS + 1];
    clear(sums, SUMS + 1);
    const ptrdiff_t stride = SEGMENT_RESULTS + (linearise ? SEGMENT_ENTRIES : 0);
    for (ptrdiff_t first = 0; first < (ptrdiff_t)e->segments; first += RUN) {
        double *out = linearise ? entries_of(e, first) - SEGMENT_RESULTS : scratch;
        const ptrdiff_t count = run_segments(e, linearise ? FOR_JACOBIAN : FOR_RATES, y, first, out);
        FOR(segment, count) {
            copy(rates + FIRST_SEGMENT + (first + segment) * WIDTH, out + segment * stride, WIDTH);
            FOR(i, COUPLED_SUMS) sums[i] += out[segment * stride + WIDTH + i];
        }
    }
    const double *in[] = {e->constants, y, sums, y + SHARED};
    if (linearise) {
        CALL(shared_jacobian, in, e->shared_entries);
        copy(rates, e->shared_entries, HEAD);
    } else {
        CALL(shared_rates, in, rates);
    }
}

/* Put the algebraic unknowns, and if asked the states, at their start values. */
static void take_start_values(Engine *e, int states_too) {
    double start[SHARED + WIDTH + 1], local[LOCAL];
    const double *in[] = {e->known, local};
    CALL(shared_start, in, start);
    FOR(i, SHARED) if (states_too || i >= STATES) e->y[i] = start[i];
    FOR(segment, e->segments) {
        gather_local(e, e->inputs, segment, local);
        CALL(segment_start, in, start);
        FOR(i, WIDTH) if (states_too || i >= SEGMENT_STATES) e->y[FIRST_SEGMENT + segment * WIDTH + i] = start[i];
    }
}

/* Nominal sizes follow the present parameters and inputs, so that they need not be remembered. */
static void update_nominals(Engine *e) {
    const double *in[] = {e->known};
    CALL(nominal_sizes, in, e->nominal);
}
