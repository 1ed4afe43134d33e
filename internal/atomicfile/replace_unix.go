//go:build !windows

package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"

	"github.com/google/renameio/v2"
)

func replace(path string, fill func(*os.File) error) error {
	dir := filepath.Dir(path)
	pending, err := renameio.NewPendingFile(path, renameio.WithTempDir(dir),
		renameio.WithPermissions(0o666), renameio.WithExistingPermissions())
	if err != nil {
		return writeError(path, err)
	}
	defer func() { _ = pending.Cleanup() }()
	if err := fill(pending.File); err != nil {
		return fillError(path, pending.File, err)
	}
	defer holdLarge(path)()
	if err := pending.CloseAtomicallyReplace(); err != nil {
		return writeError(path, err)
	}
	if err := syncFolder(dir); err != nil {
		return writeError(path, err)
	}
	return nil
}

// holdLarge keeps a large file open until release, which does not wait. Freeing a replaced file takes a while,
// and falls to whatever lets go of it last.
func holdLarge(path string) (release func()) {
	const large = 16 << 20
	if info, err := os.Stat(path); err == nil && info.Size() >= large {
		if old, err := os.Open(path); err == nil {
			return func() {
				go func() { _ = old.Close() }()
			}
		}
	}
	return func() {}
}

func syncFolder(dir string) error {
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	defer folder.Close()
	// Some network file systems cannot sync a folder.
	if err := folder.Sync(); err != nil && !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.EINVAL) {
		return err
	}
	return nil
}
