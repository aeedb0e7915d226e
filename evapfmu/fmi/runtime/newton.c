/* Part of engine.c: solving the algebraic unknowns while the states are held. */

static const double HELD = 1e100; /* on the diagonal, this keeps a state where it is */

/* Newton's method, with each move cut to the unknown's stride and kept above its floor. */
static int newton(Engine *e) {
    double *move = e->stage[0], previous = INFINITY, damping = 1;
    FOR(iteration, 60) {
        evaluate(e, e->y, move, 1);
        factorise(e, HELD);
        solve(e, move);
        double largest = 0;
        FOR(i, e->size - WIDTH) {
            const ptrdiff_t kind = kind_at(e, i);
            if (!is_algebraic(e, kind) || (i >= HEAD && i < FIRST_SEGMENT)) continue;
            if (!isfinite(move[i])) return 0;
            const double size = fmax(e->nominal[kind], fabs(e->y[i])), reach = STRIDE[kind] * size;
            largest = fmax(largest, fabs(move[i]) / size);
            e->y[i] = fmax(e->y[i] + damping * fmax(-reach, fmin(move[i], reach)), FLOOR[kind]);
        }
        if (largest < 1e-10 || (largest < 1e-8 && largest >= previous)) return 1;
        /* Shorter moves break a cycle across a corner such as saturation. */
        damping = iteration > 5 && largest >= previous ? fmax(damping / 2, 0.1) : fmin(damping * 1.5, 1);
        previous = largest;
    }
    return 0;
}

static void set_strength(Engine *e, double strength) {
    e->known[STRENGTH] = strength;
    e->has_constants = 0;
    update_constants(e);
}

/* With next to no exchange the start values are the solution. Follow it from there up to full strength. */
static int continuation(Engine *e) {
    double reached = 0, wanted = 1e-8, factor = 10;
    take_start_values(e, 0);
    FOR(attempt, 400) {
        copy(e->trial, e->y, e->size);
        set_strength(e, wanted);
        if (newton(e)) {
            reached = wanted;
            factor = fmin(pow(factor, 1.5), 10);
        } else {
            copy(e->y, e->trial, e->size);
            factor = sqrt(factor);
        }
        if (reached == 1 || reached == 0 || factor < 1.00001) break;
        wanted = fmin(reached * factor, 1);
    }
    set_strength(e, 1);
    return reached == 1;
}

static Failure settle(Engine *e) {
    update_nominals(e);
    if (HAS_ALGEBRAICS && !newton(e) && !continuation(e)) {
        take_start_values(e, 0);
        snprintf(e->message, sizeof e->message, "The balances have no solution that could be found at t = %g s.",
                 e->known[TIME]);
        return e->message;
    }
    e->m.settled = 1;
    return NULL;
}
