package atomicfile

import (
	"os"

	"golang.org/x/sys/unix"
)

// StartWriting asks the system to begin putting a finished part of a file on the disk, without waiting for it,
// so that little is left for the sync at the end.
func StartWriting(f *os.File, offset, length int64) {
	_ = unix.SyncFileRange(int(f.Fd()), offset, length, unix.SYNC_FILE_RANGE_WRITE) // only a hint; the sync reports any fault
}

// Reserve asks the system to set aside room for a file's first bytes, which makes writing them cheaper.
func Reserve(f *os.File, length int64) {
	_ = unix.Fallocate(int(f.Fd()), unix.FALLOC_FL_KEEP_SIZE, 0, length) // only a hint; the writes report any fault
}
