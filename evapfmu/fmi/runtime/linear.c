/* Part of engine.c: solving (diagonal - Jacobian) x = r in time that is linear in the number of segments.
 *
 * The segments form a block-tridiagonal matrix, which is eliminated in one sweep. The shared unknowns border it, and
 * are solved from its Schur complement. That is sparse, and two kernels hold its elimination. Nothing depends on
 * the totals, so they follow last.
 *
 * model.h lists each block of the Jacobian as X(entry, row, column); the macros below turn a list into arithmetic.
 * There is no pivoting: every balance depends on its own unknown, and the result then does not depend on units.
 */

#define MULTIPLY(entry, row, column) to[row] += entries[entry] * from[column];
#define SUBTRACT(entry, row, column) matrix[(row) * order + (column)] -= entries[entry];
#define PICK_COLUMN(entry, row, column) if ((column) == picked) to[row] += entries[entry];

/* Define name(), which does to += block * from. */
#define PRODUCT(name, BLOCK)                                                                          \
    static inline void name(const Engine *e, const double *entries, const double *from, double *to) { \
        (void)e, (void)entries, (void)from, (void)to;                                                 \
        BLOCK(MULTIPLY)                                                                               \
    }

PRODUCT(add_from_before, SEGMENT_BY_BEFORE)
PRODUCT(add_terms_from_before, TERM_BY_BEFORE)
PRODUCT(add_terms_from_own, TERM_BY_OWN)
PRODUCT(add_terms_from_after, TERM_BY_AFTER)
PRODUCT(add_shared_from_sums, SHARED_BY_SUM)
PRODUCT(add_totals_from_shared, TOTAL_BY_SHARED)
PRODUCT(add_totals_from_sums, TOTAL_BY_SUM)

/* LU factors in place, with the reciprocals of the pivots on the diagonal. */
static inline void decompose(double *matrix, const ptrdiff_t order) {
    FOR(k, order) {
        const double reciprocal = matrix[k * order + k] = 1 / matrix[k * order + k];
        for (ptrdiff_t row = k + 1; row < order; row++) {
            if (matrix[row * order + k] == 0) continue;
            const double factor = matrix[row * order + k] *= reciprocal;
            for (ptrdiff_t j = k + 1; j < order; j++) matrix[row * order + j] -= factor * matrix[k * order + j];
        }
    }
}

static inline void substitute(const double *restrict factors, const ptrdiff_t order, double *restrict x) {
    FOR(row, order) {
        double sum = x[row];
        FOR(j, row) sum -= factors[row * order + j] * x[j];
        x[row] = sum;
    }
    for (ptrdiff_t row = order - 1; row >= 0; row--) {
        double sum = x[row];
        for (ptrdiff_t j = order - 1; j > row; j--) sum -= factors[row * order + j] * x[j];
        x[row] = sum * factors[row * order + row];
    }
}

static double *factors_of(const Engine *e, ptrdiff_t segment) { return e->segment_factors + segment * SEGMENT_FACTORS; }

/* How a segment moves with each of the next one's unknowns that it depends on: a column for each, in their order. */
static double *pulls_of(const Engine *e, ptrdiff_t segment) { return factors_of(e, segment) + WIDTH * WIDTH; }

/* Thousands of segments outgrow the processor's cache, so each pass asks early for the numbers that it will need. */
enum { FORESIGHT = 8, CACHE_LINE = 64 / sizeof(double) };

typedef struct {
    ptrdiff_t first, last;
} Span;

static inline void prefetch_span(const double *numbers, Span span) {
    for (ptrdiff_t i = span.last; i > span.first - CACHE_LINE; i -= CACHE_LINE)
        PREFETCH(numbers + (i > span.first ? i : span.first));
}

static inline void prefetch(const Engine *e, ptrdiff_t segment, Span entries, Span factors) {
    if (segment < 0 || segment >= (ptrdiff_t)e->segments) return;
    prefetch_span(entries_of(e, segment), entries);
    prefetch_span(factors_of(e, segment), factors);
}

/* Solve the segments alone. `x` points at the first segment, between the zeros. Adds their effect to `sums`. */
static void sweep(const Engine *e, double *x, double *sums) {
    const ptrdiff_t n = (ptrdiff_t)e->segments;
    FOR(segment, n) {
        double *own = x + segment * WIDTH;
        prefetch(e, segment + FORESIGHT, (Span){0, FIRST_OWN}, (Span){0, WIDTH * WIDTH});
        add_from_before(e, entries_of(e, segment), own - WIDTH, own);
        substitute(factors_of(e, segment), WIDTH, own);
    }
    for (ptrdiff_t segment = n - 1; segment >= 0; segment--) {
        double *own = x + segment * WIDTH;
        const double *entries = entries_of(e, segment);
        prefetch(e, segment - FORESIGHT, (Span){FIRST_AFTER, SEGMENT_ENTRIES}, (Span){WIDTH * WIDTH, SEGMENT_FACTORS});
        const double *pull = pulls_of(e, segment);
        if (segment + 1 < n) FOR(picked, WIDTH) {
            if (!(AHEAD_COLUMNS >> picked & 1)) continue;
            const double amount = own[WIDTH + picked];
            FOR(i, WIDTH) own[i] += amount * pull[i];
            pull += WIDTH;
        }
        add_terms_from_own(e, entries, own, sums);
        add_terms_from_after(e, entries, own + WIDTH, sums);
        if (segment + 1 < n) add_terms_from_before(e, entries_of(e, segment + 1), own, sums);
    }
}

static void factorise_segment(Engine *e, ptrdiff_t segment) {
    const ptrdiff_t order = WIDTH;
    double *matrix = factors_of(e, segment);
    prefetch(e, segment + FORESIGHT, (Span){0, FIRST_AFTER}, (Span){0, SEGMENT_FACTORS});
    clear(matrix, SEGMENT_FACTORS);
    FOR(i, WIDTH) matrix[i * order + i] = e->diagonal[HEAD + i];
    const double *entries = entries_of(e, segment);
    SEGMENT_BY_OWN(SUBTRACT)
    double *to = segment > 0 ? pulls_of(e, segment - 1) : NULL;
    if (to) FOR(picked, WIDTH) {
        if (!(AHEAD_COLUMNS >> picked & 1)) continue;
        double fill[WIDTH + 1];
        clear(fill, WIDTH);
        entries = entries_of(e, segment - 1);
        SEGMENT_BY_AFTER(PICK_COLUMN)
        substitute(factors_of(e, segment - 1), WIDTH, to);
        add_from_before(e, entries_of(e, segment), to, fill);
        FOR(row, WIDTH) matrix[row * order + picked] -= fill[row];
        to += WIDTH;
    }
    (void)entries;
    decompose(matrix, WIDTH);
}

/* How the segments move with one shared unknown. */
static double *response_to(const Engine *e, ptrdiff_t shared) {
    return e->response + (shared * ((ptrdiff_t)e->segments + 2) + 1) * WIDTH;
}

static void find_response(Engine *e, ptrdiff_t picked) {
    double *x = response_to(e, picked), *sums = e->sum_response + picked * COUPLED_SUMS;
    clear(x, e->segments * WIDTH);
    clear(sums, COUPLED_SUMS);
    FOR(segment, e->segments) {
        const double *entries = entries_of(e, segment);
        double *to = x + segment * WIDTH;
        SEGMENT_BY_SHARED(PICK_COLUMN)
        to = sums;
        TERM_BY_SHARED(PICK_COLUMN)
        (void)entries, (void)to;
    }
    sweep(e, x, sums);
}

/* The diagonal is `for_states` at the states and totals, and zero at the algebraic unknowns. */
static void factorise(Engine *e, double for_states) {
    FOR(kind, HEAD + WIDTH) e->diagonal[kind] = is_algebraic(e, kind) ? 0 : for_states;
    FOR(segment, e->segments) factorise_segment(e, segment);

    const double *entries = e->shared_entries + HEAD, *in[] = {entries, e->diagonal, e->fill};
    if (e->segments) FOR(picked, SHARED) {
        find_response(e, picked);
        if (!COUPLED_SUMS) continue;
        double *column = e->fill + picked * SHARED;
        clear(column, SHARED);
        add_shared_from_sums(e, entries, e->sum_response + picked * COUPLED_SUMS, column);
    }
    CALL(shared_factorise, in, e->shared_factors);
}

/* Replace a right-hand side by the solution. */
static void solve(const Engine *e, double *x) {
    const double *entries = e->shared_entries + HEAD, *in[] = {e->shared_factors, x};
    double sums[COUPLED_SUMS + 1], solution[SHARED + JUNCTIONS + 1];
    clear(sums, COUPLED_SUMS + 1);
    sweep(e, x + FIRST_SEGMENT, sums);
    add_shared_from_sums(e, entries, sums, x);
    CALL(shared_substitute, in, solution);
    copy(x, solution, SHARED);
    if (e->segments) FOR(shared, SHARED) {
        const double *response = response_to(e, shared), amount = x[shared];
        FOR(i, e->segments * WIDTH) x[FIRST_SEGMENT + i] += amount * response[i];
        FOR(i, COUPLED_SUMS) sums[i] += amount * e->sum_response[shared * COUPLED_SUMS + i];
    }
    add_totals_from_shared(e, entries, solution, x + SHARED);
    add_totals_from_sums(e, entries, sums, x + SHARED);
    const double reciprocal = TOTALS > 0 ? 1 / e->diagonal[SHARED] : 0; /* the same for all totals */
    FOR(i, TOTALS) x[SHARED + i] *= reciprocal;
}
