//go:build !windows

package browse

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// System returns the desktop's file dialog, or nil if it has none. That is the program kdialog or
// zenity, since linking their toolkits would stop Backdraft from starting where those are missing.
func System() Dialog {
	desktop := os.Getenv("XDG_CURRENT_DESKTOP")
	if desktop == "" { // A bare or forwarded display.
		return nil
	}
	if program, err := exec.LookPath("kdialog"); err == nil && strings.Contains(desktop, "KDE") {
		return command(program, kdialogArguments)
	}
	if program, err := exec.LookPath("zenity"); err == nil {
		return command(program, zenityArguments)
	}
	return nil
}

// command runs a program that prints the chosen path, or ends with status 1 if there is none.
func command(program string, arguments func(Question) []string) Dialog {
	return func(ctx context.Context, q Question) (string, error) {
		out, err := exec.CommandContext(ctx, program, arguments(q)...).Output()
		if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == 1 {
			return "", nil
		}
		return strings.TrimSuffix(string(out), "\n"), err
	}
}

// patterns matches the extensions in either case, as cameras write theirs in capitals.
func (q Question) patterns() string {
	lower := "*" + strings.Join(q.Extensions, " *")
	return lower + " " + strings.ToUpper(lower)
}

func zenityArguments(q Question) []string {
	arguments := []string{"--file-selection", "--title=" + q.Title, "--filename=" + q.Dir + "/" + q.Name}
	switch q.Want {
	case Folder:
		return append(arguments, "--directory")
	case NewFile:
		arguments = append(arguments, "--save", "--confirm-overwrite")
	}
	return append(arguments, "--file-filter=Files that fit | "+q.patterns(), "--file-filter=Every file | *")
}

func kdialogArguments(q Question) []string {
	start := filepath.Join(q.Dir, q.Name)
	if q.Want == Folder {
		return []string{"--title", q.Title, "--getexistingdirectory", start}
	}
	verb := map[Want]string{OldFile: "--getopenfilename", NewFile: "--getsavefilename"}[q.Want]
	return []string{"--title", q.Title, verb, start, "Files that fit (" + q.patterns() + ")"}
}
