//go:build !linux

package testenv

import "testing"

// Confined skips the test: only Linux has the namespaces that it needs.
func Confined(t *testing.T) bool {
	t.Skip("a namespace with loopback alone and a private /dev can be made only on Linux")
	return false
}
