/* Part of engine.c: variables by group and index, worked out when they are asked for. */

/* Make the unknowns agree with the parameters and inputs. */
static Failure update_unknowns(Engine *e) {
    const int restart = !e->m.started && !e->has_start;
    if (restart) {
        e->known[LAST_EVENT] = e->known[TIME];
        e->has_fixed = e->has_constants = 0;
    }
    Failure failure = update_constants(e);
    if (failure) return failure;
    if (restart) {
        take_start_values(e, 1);
        e->has_start = 1;
        e->m.settled = 0;
    }
    return e->m.settled ? NULL : settle(e);
}

static Failure check_finite(Engine *e, const double *values, size_t count) {
    FOR(i, count) if (!isfinite(values[i])) {
        snprintf(e->message, sizeof e->message, "The equations give no finite result at t = %g s.", e->known[TIME]);
        return e->message;
    }
    return NULL;
}

static Failure update_rates(Engine *e) {
    if (e->has_rates) return NULL;
    Failure failure = update_unknowns(e);
    if (failure) return failure;
    evaluate(e, e->y, e->rates, 0);
    failure = check_finite(e, e->rates, e->size);
    e->has_rates = !failure;
    return failure;
}

static void sum_outputs(Engine *e, double *sums) {
    const ptrdiff_t stride = SEGMENT_OUTPUTS + SUMS;
    double out[RUN * (SEGMENT_OUTPUTS + SUMS) + 1];
    clear(sums, SUMS + 1);
    for (ptrdiff_t first = 0; first < (ptrdiff_t)e->segments; first += RUN) {
        const ptrdiff_t count = run_segments(e, FOR_OUTPUTS, e->y, first, out);
        FOR(segment, count) {
            copy(e->profiles + (first + segment) * SEGMENT_OUTPUTS, out + segment * stride, SEGMENT_OUTPUTS);
            FOR(i, SUMS) sums[i] += out[segment * stride + SEGMENT_OUTPUTS + i];
        }
    }
}

static Failure update_outputs(Engine *e) {
    if (e->has_outputs) return NULL;
    Failure failure = update_unknowns(e);
    if (failure) return failure;
    double sums[SUMS + 1];
    const double *in[] = {e->constants, e->y, sums, e->y + SHARED};
    sum_outputs(e, sums);
    CALL(shared_outputs, in, e->outputs);
    failure = check_finite(e, e->outputs, OUTPUTS + MARKS);
    e->has_outputs = !failure;
    return failure;
}

size_t engine_count(const Engine *e, Group group) {
    switch (group) {
    case GROUP_TIME: return 1;
    case GROUP_PARAMETERS: return PARAMETERS;
    case GROUP_INPUTS: return e->input_count;
    case GROUP_STATES:
    case GROUP_RATES: return STATES + TOTALS + e->segments * SEGMENT_STATES;
    case GROUP_OUTPUTS: return OUTPUTS + e->segments * SEGMENT_OUTPUTS;
    case GROUP_MARKS:
    case GROUP_INDICATORS: return MARKS;
    case GROUP_WARNINGS: return WARNINGS;
    default: return 0;
    }
}

Group engine_locate(const Engine *e, size_t reference, size_t *index) {
    *index = reference - 1;
    if (reference == 0) return GROUP_NONE;
    for (Group group = GROUP_TIME; group < GROUP_WARNINGS; group++) {
        if (*index < engine_count(e, group)) return group;
        *index -= engine_count(e, group);
    }
    return GROUP_NONE;
}

/* Where a state stands in the vector of unknowns. */
static ptrdiff_t place_of(const Engine *e, size_t state) {
    (void)e;
    const ptrdiff_t index = (ptrdiff_t)state, beyond = index - STATES - TOTALS, each = SEGMENT_STATES + !SEGMENT_STATES;
    if (beyond < 0) return index < STATES ? index : SHARED + index - STATES;
    return FIRST_SEGMENT + beyond / each * WIDTH + beyond % each;
}

Failure engine_check(Engine *e, Group group, size_t index, double value) {
    static const Limits ANY_TIME = {"time", "s", -DBL_MAX, DBL_MAX}, ANY_STATE = {"A state", "1", -DBL_MAX, DBL_MAX};
    const ptrdiff_t beyond = (ptrdiff_t)index - INPUTS;
    const Limits *limits = group == GROUP_TIME ? &ANY_TIME : &ANY_STATE;
    if (group == GROUP_PARAMETERS) limits = &LIMITS[index];
    if (group == GROUP_INPUTS)
        limits = &LIMITS[PARAMETERS + INPUTS + (beyond < 0 ? beyond : beyond % (SEGMENT_INPUTS + !SEGMENT_INPUTS))];
    /* A host's solver may leave an input a rounding error outside a limit. */
    const double slack = group == GROUP_INPUTS ? 1e-9 : 0;
    if (value >= limits->low - slack && value <= limits->high + slack) return NULL;
    const int kelvin = !strcmp(limits->unit, "K") && value + 273.15 >= limits->low && value + 273.15 <= limits->high;
    const int fraction = !strcmp(limits->unit, "1") && limits->high < 2 && value > 2 && value <= 100;
    if (isfinite(value))
        snprintf(e->message, sizeof e->message, "%s is %g, outside the possible %g to %g [%s].%s", limits->name, value,
                 limits->low, limits->high, limits->unit,
                 kelvin ? " Is it in degrees Celsius?" : fraction ? " Is it in per cent?" : "");
    else
        snprintf(e->message, sizeof e->message, "%s is not a finite number.", limits->name);
    return e->message;
}

void engine_set(Engine *e, Group group, size_t index, double value) {
    double *place = group == GROUP_TIME         ? &e->known[TIME]
                    : group == GROUP_PARAMETERS ? &e->known[FIRST_PARAMETER + index]
                    : group == GROUP_INPUTS     ? &e->inputs[index]
                                                : &e->y[place_of(e, index)];
    if (*place == value) return;
    *place = value;
    if (group == GROUP_PARAMETERS) e->has_fixed = 0;
    if (group != GROUP_STATES && (group != GROUP_TIME || USES_TIME)) e->has_constants = 0;
    e->has_start = 0;
    e->m.settled = 0;
    invalidate(e);
}

/* Whether a mark that is not yet recorded has been reached. The outputs must be up to date. */
static int is_due(const Engine *e, ptrdiff_t mark) { return !e->passed[mark] && e->outputs[OUTPUTS + mark] >= 0; }

/* Model Exchange hosts record their last row before they handle the event that ends the run, and none after it. So
 * there the marks that are due show their time already. Nothing is recorded, as the state may be a solver's trial. */
static double mark_time(Engine *e, ptrdiff_t mark) {
    if (e->m.started && !e->passed[mark] && !update_outputs(e) && is_due(e, mark))
        FOR(i, MARKS) if (MARK_STOPS[i] && is_due(e, i)) return e->known[TIME];
    return e->marks[mark];
}

Failure engine_get(Engine *e, Group group, size_t index, double *value) {
    const ptrdiff_t beyond = (ptrdiff_t)index - OUTPUTS;
    Failure failure = NULL;
    if (group == GROUP_STATES && !e->m.started) failure = update_unknowns(e);
    if (group == GROUP_RATES) failure = update_rates(e);
    if (group == GROUP_OUTPUTS || group >= GROUP_INDICATORS) failure = update_outputs(e);
    if (failure) return failure;
    switch (group) {
    case GROUP_TIME: *value = e->known[TIME]; break;
    case GROUP_PARAMETERS: *value = e->known[FIRST_PARAMETER + index]; break;
    case GROUP_INPUTS: *value = e->inputs[index]; break;
    case GROUP_STATES: *value = e->y[place_of(e, index)]; break;
    case GROUP_RATES: *value = e->rates[place_of(e, index)]; break;
    case GROUP_OUTPUTS: *value = beyond < 0 ? e->outputs[index] : e->profiles[beyond]; break;
    case GROUP_MARKS: *value = mark_time(e, (ptrdiff_t)index); break;
    case GROUP_INDICATORS: *value = e->passed[index] ? 1 : e->outputs[OUTPUTS + index]; break;
    default: *value = e->outputs[OUTPUTS + MARKS + index];
    }
    return NULL;
}

double engine_nominal(Engine *e, size_t state) {
    copy(e->known + FIRST_INPUT, e->inputs, INPUTS);
    update_nominals(e);
    return e->nominal[kind_at(e, place_of(e, state))];
}

const char *engine_fresh_warning(Engine *e) {
    if (update_outputs(e)) return NULL;
    FOR(i, WARNINGS) if (e->outputs[OUTPUTS + MARKS + i] > 0 && !e->warned[i]) {
        e->warned[i] = 1;
        return WARNING_TEXT[i];
    }
    return NULL;
}
