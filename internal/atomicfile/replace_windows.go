package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
)

// replace does without renameio, which does not support Windows.
func replace(path string, fill func(*os.File) error) error {
	pending, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path))
	if err != nil {
		return writeError(path, err)
	}
	defer func() { _ = os.Remove(pending.Name()) }()
	defer pending.Close()
	if err := fill(pending); err != nil {
		return fillError(path, pending, err)
	}
	if err := errors.Join(pending.Sync(), pending.Close()); err != nil {
		return writeError(path, err)
	}
	if err := os.Rename(pending.Name(), path); err != nil {
		return writeError(path, err)
	}
	return nil
}

// syncFolder does nothing, because Windows cannot sync a folder.
func syncFolder(string) error { return nil }
