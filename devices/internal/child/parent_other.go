//go:build unix && !linux

package child

import "syscall"

// dieWithParent has no means here, so a program outlives a tristim that is killed outright.
func dieWithParent(*syscall.SysProcAttr) {}
