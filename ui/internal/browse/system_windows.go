package browse

import (
	"context"
	"errors"
	"runtime"
	"strings"

	"github.com/sqweek/dialog"
)

// System returns Windows' common file dialog.
func System() Dialog { return commonDialog }

func commonDialog(_ context.Context, q Question) (path string, err error) {
	runtime.LockOSThread() // The dialog's messages go to the thread that opened it.
	defer runtime.UnlockOSThread()
	var extensions []string
	for _, extension := range q.Extensions {
		extensions = append(extensions, strings.TrimPrefix(extension, "."))
	}
	file := dialog.File().Title(q.Title).SetStartDir(q.Dir).SetStartFile(q.Name).Filter("Files that fit", extensions...).Filter("Every file", "*")
	switch q.Want {
	case OldFile:
		path, err = file.Load()
	case NewFile:
		path, err = file.Save()
	case Folder:
		path, err = dialog.Directory().Title(q.Title).SetStartDir(q.Dir).Browse()
	}
	if errors.Is(err, dialog.ErrCancelled) {
		return "", nil
	}
	return path, err
}
