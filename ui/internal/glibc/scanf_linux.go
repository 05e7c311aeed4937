//go:build !nogui

package glibc

/*
#include <stdarg.h>
#include <stdio.h>

__attribute__((weak)) int __isoc23_sscanf(const char *text, const char *format, ...) {
	va_list args;
	va_start(args, format);
	int count = vsscanf(text, format, args);
	va_end(args);
	return count;
}
*/
import "C"
