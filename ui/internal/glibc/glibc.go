// Package glibc supplies a function that cimgui-go's prebuilt library calls, and that glibc has only from 2.38 on.
package glibc
