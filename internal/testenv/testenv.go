// Package testenv finds what some tests need from outside the repository.
// When it is absent they skip with the reason, or fail if CI=true.
package testenv

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Data returns a path below the reference data folder that TRISTIM_REFERENCE_DATA names.
// If it names none the test skips, even in CI, because a clone does not come with the data.
func Data(t testing.TB, elem ...string) string {
	t.Helper()
	root := os.Getenv("TRISTIM_REFERENCE_DATA")
	if root == "" {
		t.Skip("TRISTIM_REFERENCE_DATA does not name the reference data folder") // .ci/test looks for these words
	}
	path := filepath.Join(append([]string{root}, elem...)...)
	if _, err := os.Stat(path); err != nil {
		Missing(t, fmt.Sprintf("reference data: %v", err))
	}
	return path
}

// Program returns the path of a program on the PATH.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name+" is not installed")
	}
	return path
}

// Python returns a Python interpreter that can import the given modules.
func Python(t testing.TB, modules ...string) string {
	t.Helper()
	script := "pass"
	for _, module := range modules {
		script += "; import " + module
	}
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.CommandContext(t.Context(), python, "-c", script).Run() == nil {
			return python
		}
	}
	Missing(t, fmt.Sprintf("no python3 with %v is installed", modules))
	return ""
}

// Missing skips the test for want of something, or fails it if CI=true.
func Missing(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}
