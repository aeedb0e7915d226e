/* Every operation that the equations are made of, as X(name, its value for the operands a and b).
 *
 * The interpreter is built from this list, and generated C spells each operation as it stands here, so the two round
 * alike. The names are CasADi's. An operation's number is its place in the list, and the commonest lead.
 */
#define OPERATIONS(X)                   \
    X(MUL, a * b)                       \
    X(ADD, a + b)                       \
    X(SUB, a - b)                       \
    X(DIV, a / b)                       \
    X(FMIN, b < a ? b : a)              \
    X(FMAX, b > a ? b : a)              \
    X(LT, a < b)                        \
    X(LE, a <= b)                       \
    X(EQ, a == b)                       \
    X(NE, a != b)                       \
    X(NOT, a == 0)                      \
    X(AND, a != 0 && b != 0)            \
    X(OR, a != 0 || b != 0)             \
    X(IF_ELSE_ZERO, a != 0 ? b : 0)     \
    X(SIGN, (a > 0) - (a < 0))          \
    X(FABS, fabs(a))                    \
    X(SQRT, sqrt(a))                    \
    X(EXP, exp(a))                      \
    X(EXPM1, expm1(a))                  \
    X(LOG, log(a))                      \
    X(LOG1P, log1p(a))                  \
    X(POW, pow(a, b))                   \
    X(SIN, sin(a))                      \
    X(COS, cos(a))                      \
    X(TAN, tan(a))                      \
    X(ASIN, asin(a))                    \
    X(ACOS, acos(a))                    \
    X(ATAN, atan(a))                    \
    X(ATAN2, atan2(a, b))               \
    X(SINH, sinh(a))                    \
    X(COSH, cosh(a))                    \
    X(TANH, tanh(a))                    \
    X(ERF, erf(a))                      \
    X(FLOOR, floor(a))                  \
    X(CEIL, ceil(a))                    \
    X(FMOD, fmod(a, b))                 \
    X(HYPOT, hypot(a, b))
