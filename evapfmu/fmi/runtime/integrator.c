/* Part of engine.c: time steps by RODAS3 (Sandu et al. 1997), with error control.
 *
 * It is a third-order, L-stable Rosenbrock method that also takes algebraic unknowns. Like every such method it keeps
 * linear invariants, so stores and the totals of their boundary flows balance to rounding error at any step size.
 */

enum { MOST_STEPS = 1000000 }; /* in one call, so that a host never hangs */

/* Apply `statement` to every unknown, with its `place` in the vector and its `kind`. */
#define EACH_UNKNOWN(statement)                                            \
    do {                                                                   \
        FOR(kind, HEAD) {                                                  \
            const ptrdiff_t place = kind;                                  \
            statement;                                                     \
        }                                                                  \
        FOR(segment, e->segments) FOR(j, WIDTH) {                          \
            const ptrdiff_t kind = HEAD + j, place = FIRST_SEGMENT + segment * WIDTH + j; \
            statement;                                                     \
        }                                                                  \
    } while (0)

/* The rates, their Jacobian and their drift with time, at the start of a step. The clock is left just after it. */
static Failure linearise(Engine *e, double step) {
    const double time = e->known[TIME];
    evaluate(e, e->y, e->rates, 1);
    if (!e->ramping && !USES_TIME) return NULL;
    const double later = time + fmax(1e-5 * step, 100 * time_slack(time));
    Failure failure = move_to(e, later);
    evaluate(e, e->y, e->drift, 0);
    const double per_second = 1 / (later - time);
    FOR(i, e->size) e->drift[i] = (e->drift[i] - e->rates[i]) * per_second;
    if (failure) move_to(e, time);
    return failure;
}

/* One step from y to `trial`. Returns its error as a share of the tolerance, which is infinite if it failed. */
static double attempt(Engine *e, double time, double end) {
    double *k1 = e->stage[0], *k2 = e->stage[1], *k3 = e->stage[2], *k4 = e->stage[3], *trial = e->trial;
    const double h = end - time, drift = e->ramping || USES_TIME ? h : 0, *y = e->y;
    double inertia[HEAD + WIDTH + 1];
    FOR(kind, HEAD + WIDTH) inertia[kind] = is_algebraic(e, kind) ? 0 : 1 / h;
    factorise(e, 2 / h);

    FOR(i, e->size) k1[i] = e->rates[i] + (drift ? 0.5 * drift * e->drift[i] : 0);
    solve(e, k1);
    EACH_UNKNOWN(k2[place] = e->rates[place] + 4 * inertia[kind] * k1[place] +
                             (drift ? 1.5 * drift * e->drift[place] : 0));
    solve(e, k2);

    if (move_to(e, end)) return INFINITY;
    FOR(i, e->size) trial[i] = y[i] + 2 * k1[i];
    evaluate(e, trial, k3, 0);
    EACH_UNKNOWN(k3[place] += inertia[kind] * (k1[place] - k2[place]));
    solve(e, k3);

    FOR(i, e->size) trial[i] += k3[i];
    evaluate(e, trial, k4, 0);
    EACH_UNKNOWN(k4[place] += inertia[kind] * (k1[place] - k2[place] - 8.0 / 3 * k3[place]));
    solve(e, k4);
    FOR(i, e->size) trial[i] += k4[i];

    /* A total's error is set against what this step adds, or it would be allowed to grow all year. */
    double error = 0, finite = 0;
    EACH_UNKNOWN({
        const double size = fabs(kind >= SHARED && kind < HEAD ? trial[place] - y[place] : y[place]);
        const double scale = size > e->nominal[kind] ? size : e->nominal[kind];
        if (fabs(k4[place]) > error * scale) error = fabs(k4[place]) / scale;
        finite += 0 * trial[place];
    });
    return finite == 0 ? error / e->m.tolerance : INFINITY;
}

static double growth(double error) { return fmax(0.1, fmin(6, 0.9 / cbrt(fmax(error, 1e-10)))); }

/* Where a step of about this size should end, so that no sliver is left before the stop. */
static double step_end(const Engine *e, double time, double step, double stop) {
    const double longest = e->m.longest_step;
    if (longest > 0 && step >= longest) return time + longest * (1 + 1e-9) >= stop ? stop : time + longest;
    if (time + 1.05 * step >= stop) return stop;
    return time + 2 * step < stop ? time + step : (time + stop) / 2;
}

static Failure stalled(Engine *e, double time, const char *cause) {
    move_to(e, time);
    invalidate(e);
    snprintf(e->message, sizeof e->message, "The solver cannot go on from t = %g s: %s.", time, cause);
    return e->message;
}

/* Take one accepted step towards `stop`. It ends just after a mark, if it meets one. */
static Failure take_step(Engine *e, double stop) {
    const double time = e->known[TIME];
    double step = e->m.step > 0 ? e->m.step : stop - time;
    double indicators[MARKS + 1], resume = 0;
    copy(indicators, e->outputs + OUTPUTS, MARKS);
    e->has_rates = 0;
    Failure failure = linearise(e, fmin(step, stop - time));

    for (int rejected = 0; !failure; rejected++) {
        const double end = step_end(e, time, step, stop), error = attempt(e, time, end);
        if (error <= 1) {
            copy(e->before, e->y, e->size);
            copy(e->y, e->trial, e->size);
            invalidate(e);
            if (MARKS > 0 && (failure = update_outputs(e))) return failure;
            const double share = share_at_mark(e, indicators), precision = 1e-7 * fmax(fabs(time), 100);
            if (share > 1 || end - time <= precision) {
                const double next = (end - time) * fmin(growth(error), rejected ? 1 : 6);
                e->m.step = fmax(fmax(next, resume), !rejected && end - time < step ? step : 0);
                e->m.steps++;
                return NULL;
            }
            /* Close in on the mark from before it, until a step across it is short enough. */
            copy(e->y, e->before, e->size);
            resume = fmax(resume, step);
            step = fmax((end - time) * fmin(0.99 * share, 0.9), precision / 2);
            continue;
        }
        step = (end - time) * growth(error);
        if (step < 10 * time_slack(time)) return stalled(e, time, "the equations give no finite, steady result there");
        if (HAS_ALGEBRAICS && rejected % 3 == 1) { /* a shorter step cannot mend algebraic unknowns that are off */
            move_to(e, time);
            if (!(failure = settle(e))) failure = linearise(e, step);
        }
    }
    return failure;
}

static void begin_ramp(Engine *e, double end, const double *final_inputs) {
    e->ramp_time = e->known[TIME];
    FOR(i, e->input_count) {
        e->ramp_start[i] = e->inputs[i];
        e->ramp_slope[i] = (final_inputs[i] - e->inputs[i]) / (end - e->ramp_time);
        if (e->ramp_slope[i] != 0) e->ramping = 1;
    }
}

Failure engine_advance(Engine *e, double end, const double *final_inputs) {
    Failure failure = update_unknowns(e);
    if (!failure) failure = engine_handle_events(e);
    if (final_inputs && end > e->known[TIME]) begin_ramp(e, end, final_inputs);
    update_nominals(e);
    for (int steps = 0; !failure && !e->m.stopped && e->known[TIME] < end; steps++) {
        const double time = e->known[TIME], stop = fmin(end, engine_next_event(e));
        if (steps == MOST_STEPS) {
            failure = stalled(e, time, "it took a million steps in one call");
        } else if (e->size == 0 || stop - time <= time_slack(time)) {
            failure = move_to(e, stop);
            invalidate(e);
        } else if (!(failure = update_unknowns(e))) {
            failure = take_step(e, stop);
        }
        if (!failure) failure = engine_handle_events(e);
    }
    if (final_inputs && e->ramping && !failure && !e->m.stopped) {
        copy(e->inputs, final_inputs, e->input_count); /* without the ramp's rounding error */
        e->has_constants = 0;
    }
    e->ramping = 0;
    return failure;
}
