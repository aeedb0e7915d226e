/* Part of engine.c: exact derivatives in a given direction. */

void engine_clear_seeds(Engine *e) {
    clear(e->known_seed, KNOWN);
    clear(e->input_seed, e->input_count);
    clear(e->y_seed, e->size);
}

void engine_seed(Engine *e, Group group, size_t index, double seed) {
    if (group == GROUP_TIME) e->known_seed[TIME] += seed;
    if (group == GROUP_PARAMETERS) e->known_seed[FIRST_PARAMETER + index] += seed;
    if (group == GROUP_INPUTS) e->input_seed[index] += seed;
    if (group == GROUP_STATES) e->y_seed[place_of(e, index)] += seed;
}

static void gather_local_seed(const Engine *e, ptrdiff_t segment, double *local, double *seed) {
    gather_local(e, e->inputs, segment, local);
    gather_local(e, e->input_seed, segment, seed);
    seed[0] = seed[1] = 0;
}

/* Before the start, the states themselves move with the parameters and inputs. */
static void seed_start_values(Engine *e) {
    double slopes[SHARED + WIDTH + 1], local[LOCAL], local_seed[LOCAL];
    const double *shared[] = {e->known, e->known_seed}, *one[] = {e->known, local, e->known_seed, local_seed};
    CALL(shared_start_tangent, shared, slopes);
    FOR(i, STATES) e->y_seed[i] += slopes[i];
    FOR(segment, e->segments) {
        gather_local_seed(e, segment, local, local_seed);
        CALL(segment_start_tangent, one, slopes);
        FOR(i, SEGMENT_STATES) e->y_seed[FIRST_SEGMENT + segment * WIDTH + i] += slopes[i];
    }
}

static void push_seeds(Engine *e, const double *sums) {
    double out[WIDTH + SEGMENT_OUTPUTS + SUMS + 1], local[LOCAL], local_seed[LOCAL], sum_seed[SUMS + 1] = {0};
    FOR(segment, e->segments) {
        const ptrdiff_t window = HEAD + segment * WIDTH;
        const double *in[] = {e->known,    e->y,      e->y + window,      local,
                              e->known_seed, e->y_seed, e->y_seed + window, local_seed};
        gather_local_seed(e, segment, local, local_seed);
        CALL(segment_tangent, in, out);
        copy(e->rate_slopes + window + WIDTH, out, WIDTH);
        copy(e->profile_slopes + segment * SEGMENT_OUTPUTS, out + WIDTH, SEGMENT_OUTPUTS);
        FOR(i, SUMS) sum_seed[i] += out[WIDTH + SEGMENT_OUTPUTS + i];
    }
    const double *in[] = {e->known,    e->y,      sums,     e->y + SHARED,
                          e->known_seed, e->y_seed, sum_seed, e->y_seed + SHARED};
    CALL(shared_tangent, in, e->output_slopes);
    copy(e->rate_slopes, e->output_slopes, HEAD);
}

Failure engine_propagate(Engine *e) {
    Failure failure = update_unknowns(e);
    if (failure) return failure;
    double sums[SUMS + 1];
    sum_outputs(e, sums);
    copy(e->known_seed + FIRST_INPUT, e->input_seed, INPUTS);
    if (!e->m.started) seed_start_values(e);
    push_seeds(e, sums);
    if (HAS_ALGEBRAICS) { /* they move so that their equations keep holding */
        evaluate(e, e->y, e->stage[0], 1);
        factorise(e, HELD);
        solve(e, e->rate_slopes);
        EACH_UNKNOWN(if (is_algebraic(e, kind)) e->y_seed[place] = e->rate_slopes[place]);
        push_seeds(e, sums);
    }
    return NULL;
}

double engine_slope(const Engine *e, Group group, size_t index) {
    const ptrdiff_t beyond = (ptrdiff_t)index - OUTPUTS;
    if (group == GROUP_STATES) return e->y_seed[place_of(e, index)];
    if (group == GROUP_RATES) return e->rate_slopes[place_of(e, index)];
    if (group == GROUP_OUTPUTS) return beyond < 0 ? e->output_slopes[HEAD + index] : e->profile_slopes[beyond];
    if (group == GROUP_INDICATORS && !e->passed[index]) return e->output_slopes[HEAD + OUTPUTS + index];
    return 0;
}
