/* Part of engine.c: time events, and the marks that record when something first happens. */

/* Two times closer than this are the same time. */
static double time_slack(double time) { return 1e-13 * fmax(fabs(time), 1); }

double engine_next_event(Engine *e) {
    double times[EVENT_TIMES + 1], next = INFINITY;
    const double *in[] = {e->known};
    CALL(event_times, in, times);
    FOR(i, EVENT_TIMES) if (times[i] > e->known[LAST_EVENT] && times[i] < next) next = times[i];
    return next < 1e29 ? next : INFINITY; /* components write "never" as a huge time */
}

Failure engine_handle_events(Engine *e) {
    const double time = e->known[TIME];
    for (double next; (next = engine_next_event(e)) <= time + time_slack(time);) {
        e->known[LAST_EVENT] = next;
        e->m.settled = e->has_fixed = e->has_constants = 0;
        invalidate(e);
    }
    Failure failure = MARKS > 0 ? update_outputs(e) : NULL;
    if (failure) return failure;
    FOR(i, MARKS) if (is_due(e, i)) {
        e->passed[i] = 1;
        e->marks[i] = time;
        if (MARK_STOPS[i]) e->m.stopped = 1;
    }
    return NULL;
}

/* The share of a step at which the first mark was reached, from the indicators before it; above 1 if none was. */
static double share_at_mark(const Engine *e, const double *indicators) {
    double share = 2;
    FOR(i, MARKS) if (is_due(e, i)) share = fmin(share, indicators[i] / (indicators[i] - e->outputs[OUTPUTS + i]));
    return share;
}
