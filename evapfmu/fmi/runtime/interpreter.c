/* Part of engine.c: evaluating a kernel that is given as tables, and not as code.
 *
 * Every value has a slot in a work array: first the arguments, then the literal numbers, then the result of each
 * instruction in turn. The instructions come in batches of one operation, none of which needs another of its batch. A
 * batch is therefore one tight loop, which takes in all the basins or fuel batches that a model repeats.
 */
#include "operations.h"

typedef struct {
    int argument_count, number_count, batch_count, result_count;
    const int *arguments; /* the length of each */
    const double *numbers;
    const int *batches;  /* for each, its operation and its length */
    const int *operands; /* two slots for each instruction */
    const int *results;  /* a slot for each */
} Program;

#define AS_ENUMERATOR(name, value) OPERATION_##name,
enum { OPERATIONS(AS_ENUMERATOR) };

/* Work through a batch, so many instructions at a time. All are read before any is written, so that the compiler can
 * use vector instructions. */
#define IN_GROUPS(size, value)                                                             \
    for (; end - to >= size * lanes; to += size * lanes, operands += 2 * size) {           \
        double values[LANES];                                                              \
        FOR(i, size) FOR(lane, lanes) {                                                    \
            const double a = work[operands[2 * i] * lanes + lane];                         \
            const double b = work[operands[2 * i + 1] * lanes + lane];                     \
            (void)b;                                                                       \
            values[i * lanes + lane] = value;                                              \
        }                                                                                  \
        FOR(i, size * lanes) to[i] = values[i];                                            \
    }

#define AS_CASE(name, value)                                                               \
    case OPERATION_##name:                                                                 \
        if (lanes == 1 && OPERATION_##name <= OPERATION_FMAX) IN_GROUPS(4, value)          \
        IN_GROUPS(1, value)                                                                \
        break;

/* With `lanes` numbers in each slot, from the slot at `to` on. */
static ALWAYS_INLINE void execute(const Program *program, const double *work, double *to, const ptrdiff_t lanes) {
    const int *operands = program->operands;
    FOR(batch, program->batch_count) {
        const double *end = to + program->batches[2 * batch + 1] * lanes;
        switch (program->batches[2 * batch]) { OPERATIONS(AS_CASE) }
    }
}

static void interpret(const Program *program, const double *const in[], double *out, double *work) {
    double *to = work;
    FOR(i, program->argument_count) {
        copy(to, in[i], (size_t)program->arguments[i]);
        to += program->arguments[i];
    }
    copy(to, program->numbers, (size_t)program->number_count);
    execute(program, work, to + program->number_count, 1);
    FOR(i, program->result_count) out[i] = work[program->results[i]];
}

/* For `count` segments, LANES at a time. From one segment to the next, each argument moves on by its stride. */
static inline void interpret_each(const Program *program, const double *const in[], const ptrdiff_t strides[],
                                  double *out, ptrdiff_t count, double *work) {
    if (count == 1) interpret(program, in, out, work);
    else for (ptrdiff_t first = 0; first < count; first += LANES) {
        const ptrdiff_t used = count - first < LANES ? count - first : LANES;
        double *to = work;
        FOR(i, program->argument_count) {
            if (first == 0 || strides[i]) FOR(lane, LANES) { /* spare lanes repeat the last segment */
                const double *from = in[i] + (first + (lane < used ? lane : used - 1)) * strides[i];
                FOR(j, program->arguments[i]) to[j * LANES + lane] = from[j];
            }
            to += program->arguments[i] * LANES;
        }
        if (first == 0) FOR(i, program->number_count) FOR(lane, LANES) to[i * LANES + lane] = program->numbers[i];
        execute(program, work, to + program->number_count * LANES, LANES);
        FOR(lane, used) FOR(i, program->result_count) *out++ = work[program->results[i] * LANES + lane];
    }
}
