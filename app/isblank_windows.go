//go:build !nogui

package app

// Dear ImGui comes prebuilt for a C runtime that exports isblank, which MinGW's older one does not.

/*
#include <stdlib.h>
#ifndef _UCRT
static int blank(int c) { return c == ' ' || c == '\t'; }
int (*__imp_isblank)(int) = blank;
#endif
*/
import "C"
