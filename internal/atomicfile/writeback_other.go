//go:build !linux

package atomicfile

import "os"

// StartWriting is a hint that only Linux takes.
func StartWriting(*os.File, int64, int64) {}
