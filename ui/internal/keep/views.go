package keep

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"os"
	"path/filepath"
)

// viewName gives each scene a file of its own, so that two windows do not undo each other's.
func viewName(scenePath string) string {
	sum := sha256.Sum256([]byte(scenePath))
	return hex.EncodeToString(sum[:16]) + ".json"
}

// WriteView keeps how a scene's file was looked at.
func WriteView(folder, scenePath string, view json.RawMessage) error {
	return writeJSON(filepath.Join(folder, "views"), viewName(scenePath), view)
}

// ReadView returns what WriteView kept, or nil.
func ReadView(folder, scenePath string) json.RawMessage {
	view, _ := os.ReadFile(filepath.Join(folder, "views", viewName(scenePath)))
	return view
}
