//go:build !linux

package atomicfile

import "os"

// StartWriting is a hint that only Linux takes.
func StartWriting(*os.File, int64, int64) {}

// Reserve does nothing on this system.
func Reserve(*os.File, int64) {}
