/* What a Windows library needs besides the system's C runtime.
 *
 * The compiler would otherwise link MinGW's start-up and support libraries, and it takes over a minute to build those.
 * This file serves only our own builds. Whoever compiles an FMU's sources gets all of it from their compiler.
 */
#include <math.h>
#include <stdio.h>

/* The loader calls this. There is nothing to set up or tear down. */
int DllMainCRTStartup(void *library, unsigned long reason, void *reserved) {
    (void)library, (void)reason, (void)reserved;
    return 1;
}

/* The system exports one general function for each family of printf. */
int vsnprintf(char *text, size_t size, const char *format, va_list arguments) {
    const unsigned long long as_in_c99 = _CRT_INTERNAL_PRINTF_STANDARD_SNPRINTF_BEHAVIOR;
    return __stdio_common_vsprintf(as_in_c99, text, size, format, NULL, arguments);
}

int snprintf(char *text, size_t size, const char *format, ...) {
    va_list arguments;
    __builtin_va_start(arguments, format);
    const int length = vsnprintf(text, size, format, arguments);
    __builtin_va_end(arguments);
    return length;
}

int fprintf(FILE *stream, const char *format, ...) {
    va_list arguments;
    __builtin_va_start(arguments, format);
    const int length = __stdio_common_vfprintf(0, stream, format, NULL, arguments);
    __builtin_va_end(arguments);
    return length;
}

/* MinGW's isfinite is a macro for this. */
int __fpclassify(double x) { return __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x); }

/* Windows grows a stack one page at a time. So before a function takes rax bytes of it, the compiler calls this to
 * touch each of their pages in turn, from the top. It must keep every register. */
__asm__(".text\n"
        ".globl ___chkstk_ms\n"
        "___chkstk_ms:\n"
        "    push %rcx\n"
        "    push %rdx\n"
        "    lea 24(%rsp), %rcx\n" /* the caller's stack pointer */
        "    mov %rcx, %rdx\n"
        "    sub %rax, %rdx\n" /* where it is to go */
        "1:  sub $4096, %rcx\n"
        "    cmp %rdx, %rcx\n"
        "    cmovb %rdx, %rcx\n"
        "    testb $0, (%rcx)\n"
        "    cmp %rdx, %rcx\n"
        "    ja 1b\n"
        "    pop %rdx\n"
        "    pop %rcx\n"
        "    ret\n");
