package cli

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tristim/tristim/cmd/tristim/internal/demo"
	"github.com/tristim/tristim/internal/expect"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"tristim": func() { os.Exit(Main()) }})
}

// TestScripts runs testdata/*.txtar, each with its own copy of a small demo, through a perfect lens, in the folder demo.
func TestScripts(t *testing.T) {
	dir := t.TempDir()
	_, err := demo.Run(t.Context(), demo.Request{Dir: dir, Size: [2]int{320, 240}, Faults: []string{"none"}}, func(string) {})
	expect.NoError(t, err)
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			images, err := filepath.Abs("../../../../raster/imagefile/testdata")
			if err != nil {
				return err
			}
			env.Setenv("IMAGES", images)
			return os.CopyFS(filepath.Join(env.WorkDir, "demo"), os.DirFS(dir))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "replace": replace, "truncate": truncate},
	})
}

// exits CODE PROGRAM ARGS... runs a program that must end with that code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit code %s", err, args[0])
	}
}

// replace FILE PATTERN TEXT replaces every match in a file, of which there must be one.
func replace(ts *testscript.TestScript, _ bool, args []string) {
	text, pattern := ts.ReadFile(args[0]), regexp.MustCompile(args[1])
	if !pattern.MatchString(text) {
		ts.Fatalf("%s has no %s", args[0], args[1])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(pattern.ReplaceAllString(text, args[2])), 0o666))
}

// truncate FILE cuts a file to half its length.
func truncate(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.Truncate(ts.MkAbs(args[0]), int64(len(ts.ReadFile(args[0]))/2)))
}
