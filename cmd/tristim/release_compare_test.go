package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/tristim/tristim/internal/expect"
)

// Tolerances, as shares of the release's number, or of 1 where that is smaller.
const (
	asStored   = 1e-9 // read from a file
	rounded    = 1e-4 // derived by fixed arithmetic
	recomputed = 0.02 // derived by methods that may be corrected
)

// document is JSON or YAML, flattened.
type document struct {
	keys   map[string]bool   // such as "filters[].name string", and the same without the type
	values map[string]string // by paths such as "filters[2].name"
}

var listIndex = regexp.MustCompile(`\[\d+\]`)

func parseDocument(t *testing.T, text []byte) document {
	t.Helper()
	var root any
	if json.Unmarshal(text, &root) != nil {
		expect.NoError(t, yaml.Unmarshal(text, &root))
	}
	d := document{keys: map[string]bool{}, values: map[string]string{}}
	d.add("", root)
	return d
}

func (d document) add(path string, node any) {
	key := listIndex.ReplaceAllString(path, "[]")
	d.keys[key] = true
	switch node := node.(type) {
	case nil:
	case map[string]any:
		for name, child := range node {
			d.add(path+"."+name, child)
		}
	case []any:
		for i, child := range node {
			d.add(fmt.Sprintf("%s[%d]", path, i), child)
		}
	case int:
		d.add(path, float64(node))
	default:
		d.keys[fmt.Sprintf("%s %T", key, node)] = true
		d.values[path] = fmt.Sprint(node)
	}
}

// promisedKeys leaves out what another key implies, and single warnings, which come and go.
func (d document) promisedKeys() []string {
	keys := slices.Sorted(maps.Keys(d.keys))
	keys = slices.DeleteFunc(keys, func(key string) bool { return strings.Contains(key, "warnings[]") })
	var promised []string
	for i, key := range keys {
		implied := i+1 < len(keys) && strings.HasPrefix(keys[i+1], key) && strings.ContainsAny(keys[i+1][len(key):][:1], " .[")
		if !implied {
			promised = append(promised, key)
		}
	}
	return promised
}

// sampleValues returns "PATH = VALUE" for the paths that match, thinned evenly to a few of each key.
func (d document) sampleValues(t *testing.T, pattern string) []string {
	t.Helper()
	const mostPerKey = 9
	wanted := regexp.MustCompile(pattern)
	byKey := map[string][]string{}
	for _, path := range slices.Sorted(maps.Keys(d.values)) {
		if wanted.MatchString(path) && !strings.Contains(path, "warnings[") {
			key := listIndex.ReplaceAllString(path, "[]")
			byKey[key] = append(byKey[key], path)
		}
	}
	if len(byKey) == 0 {
		t.Fatalf("no value matches %s", pattern)
	}
	var lines []string
	for _, paths := range byKey {
		count := min(len(paths), mostPerKey)
		for i := range count {
			path := paths[i*len(paths)/count]
			lines = append(lines, path+" = "+strconv.Quote(d.values[path]))
		}
	}
	return lines
}

func (d document) checkValue(t *testing.T, name, path, want string, tolerance float64) {
	t.Helper()
	got, present := d.values[path]
	if present && got == want {
		return
	}
	gotNumber, gotErr := strconv.ParseFloat(got, 64)
	wantNumber, wantErr := strconv.ParseFloat(want, 64)
	if gotErr == nil && wantErr == nil && math.Abs(gotNumber-wantNumber) <= tolerance*max(1, math.Abs(wantNumber)) {
		return
	}
	t.Errorf("%s: %s is %q; the release has %q", name, path, got, want)
}

// checkWhole checks that a stored file, once read and written again, has every value that it had.
func checkWhole(t *testing.T, name string, stored, again []byte) {
	t.Helper()
	today := parseDocument(t, again)
	for path, want := range parseDocument(t, stored).values {
		today.checkValue(t, name, path, want, 0)
	}
}

// record is what the release gave in one test: lines under named headings.
type record struct {
	t        *testing.T
	sections map[string][]string
}

// openRecord reads the test's file in testdata/v1/expected. With -record-from, the test writes it instead.
func openRecord(t *testing.T) record {
	t.Helper()
	r := record{t: t, sections: map[string][]string{}}
	path := filepath.Join(releaseDir, "expected", strings.TrimPrefix(t.Name(), "TestRelease")+".txt")
	if *recordFrom != "" {
		t.Cleanup(func() {
			var text strings.Builder
			for _, name := range slices.Sorted(maps.Keys(r.sections)) {
				fmt.Fprintf(&text, "%s\n%s\n\n", name, strings.Join(r.sections[name], "\n"))
			}
			expect.NoError(t, os.WriteFile(path, []byte(text.String()), 0o666))
		})
		return r
	}
	text, err := os.ReadFile(path)
	expect.NoError(t, err)
	for section := range strings.SplitSeq(strings.TrimSpace(strings.ReplaceAll(string(text), "\r", "")), "\n\n") {
		lines := strings.Split(section, "\n")
		r.sections[lines[0]] = lines[1:]
	}
	return r
}

// section returns the release's lines. When recording, it first stores the ones that observe returns.
func (r record) section(name string, observe func() []string) []string {
	r.t.Helper()
	if *recordFrom != "" {
		r.sections[name] = slices.Sorted(slices.Values(observe()))
	}
	if len(r.sections[name]) == 0 {
		r.t.Fatalf("nothing was recorded for %s", name)
	}
	return r.sections[name]
}

// checkNames checks that every name that the release had is still there.
func (r record) checkNames(section string, today map[string]bool) {
	r.t.Helper()
	for _, name := range r.section(section, func() []string { return slices.Collect(maps.Keys(today)) }) {
		if !today[name] {
			r.t.Errorf("%s: lost %s", section, name)
		}
	}
}

// checkKeys checks that a document has every key that the release's had, with the same type.
func (r record) checkKeys(name string, text []byte) {
	r.t.Helper()
	today := parseDocument(r.t, text)
	for _, key := range r.section("keys of "+name, today.promisedKeys) {
		if !today.keys[key] {
			r.t.Errorf("%s: lost the key %s", name, key)
		}
	}
}

// checkValues checks the values that were recorded, which are those whose paths match the pattern.
func (r record) checkValues(name string, text []byte, pattern string, tolerance float64) {
	r.t.Helper()
	today := parseDocument(r.t, text)
	for _, line := range r.section("values of "+name, func() []string { return today.sampleValues(r.t, pattern) }) {
		path, quoted, _ := strings.Cut(line, " = ")
		want, err := strconv.Unquote(quoted)
		expect.NoError(r.t, err)
		today.checkValue(r.t, name, path, want, tolerance)
	}
}

func marshal(t *testing.T, value any) []byte {
	t.Helper()
	text, err := json.Marshal(value)
	expect.NoError(t, err)
	return text
}
