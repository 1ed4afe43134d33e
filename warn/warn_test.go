package warn

import (
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

func TestRecordKeepsTextsAndDetailsInStep(t *testing.T) {
	texts := []string{"from an older file"}
	var details List
	Record(&texts, &details, Note("a", "noted"), Serious("b", "%d wrong", 2), Note("a", "noted"))
	want := List{Serious("b", "2 wrong"), Caution("general", "from an older file"), Note("a", "noted")}
	if !slices.Equal(details, want) || !slices.Equal(texts, want.Texts()) {
		t.Errorf("got %q and %v, want %v", texts, details, want)
	}
}

func TestEmptyLogIsNotNull(t *testing.T) {
	data, err := json.Marshal(NewLog())
	expect.NoError(t, err)
	if string(data) != `{"warnings":[],"warning_details":[]}` {
		t.Errorf("got %s", data)
	}
}

func TestAboutNamesTheSubjectOnce(t *testing.T) {
	got := List{Note("a", "a.tif is odd"), Note("b", "it is odd")}.About("a.tif").About("a.tif").Texts()
	if !slices.Equal(got, []string{"a.tif is odd", "a.tif: it is odd"}) {
		t.Errorf("got %q", got)
	}
}

var (
	callInSource = regexp.MustCompile(`\bwarn\.(Note|Caution|Serious)\(\s*("[^"]*"|\w+)`)
	rowInManual  = regexp.MustCompile("(?m)^\\| `([a-z0-9-]+)` \\| ([a-z, ]+) \\|.*\\w.*\\|.*\\w.*\\|$")
)

func TestManualListsEveryCode(t *testing.T) {
	manual, err := os.ReadFile("../docs/guide/troubleshooting.md")
	expect.NoError(t, err)
	listed := map[string]string{}
	for _, row := range rowInManual.FindAllStringSubmatch(string(manual), -1) {
		if listed[row[1]] != "" {
			t.Errorf("docs/guide/troubleshooting.md lists %s twice", row[1])
		}
		listed[row[1]] = row[2]
	}
	used := map[string]bool{"general": true}
	expect.NoError(t, filepath.WalkDir("..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		source, err := os.ReadFile(path)
		for _, call := range callInSource.FindAllStringSubmatch(string(source), -1) {
			severity, code := strings.ToLower(call[1]), strings.Trim(call[2], `"`)
			used[code] = true
			if code == call[2] {
				t.Errorf("%s: write the code of a warning as a literal, not as %s, so that it can be found", path, code)
			} else if !strings.Contains(listed[code], severity) {
				t.Errorf("%s has a warning that docs/guide/troubleshooting.md lacks. Add this row, or the severity to its row:\n"+
					"| `%s` | %s | CAUSE | WHAT TO DO |", path, code, severity)
			}
		}
		return err
	}))
	for code := range listed {
		if !used[code] {
			t.Errorf("docs/guide/troubleshooting.md lists %s, which nothing gives: remove its row", code)
		}
	}
}
