package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

const app = "cmd/tristim/internal/"

// layers are those of docs/architecture.md, from the top. A folder is in the layer of the longest entry that holds it.
var layers = [][]string{
	{"cmd/tristim"},
	{app + "benchmark", app + "crosscheck", app + "gendocs", app + "accuracy"},
	{app + "cli"},
	{app + "daemon", app + "demo"},
	{app + "station", app + "config"},
	{app + "ops"},
	{app + "report"},
	{app + "plots"},
	{"pipeline"},
	{"calibrate"},
	{"capture"},
	{"devices"},
	{"raster", "spectral"},
	{"warn"},
	{"internal"},
	{"colorimetry", "configs"},
}

// layerOf returns -1 for a folder that is in no layer. Each package of the application must be listed.
func layerOf(folder string) int {
	found, longest := -1, ""
	for i, layer := range layers {
		for _, entry := range layer {
			if strings.HasPrefix(folder+"/", entry+"/") && len(entry) > len(longest) {
				found, longest = i, entry
			}
		}
	}
	if found == 0 && folder != longest {
		return -1
	}
	return found
}

func TestNoPackageImportsALayerAboveIt(t *testing.T) {
	imports := 0
	expect.NoError(t, fs.WalkDir(os.DirFS("../.."), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" {
			return err
		}
		// Tests may use the layers above theirs, such as the simulated rig, but the helpers' tests may not.
		if strings.HasSuffix(name, "_test.go") && !strings.HasPrefix(name, "internal/") {
			return nil
		}
		layer := layerOf(path.Dir(name))
		if layer < 0 {
			t.Errorf("%s is in no layer", name)
		}
		file, err := parser.ParseFile(token.NewFileSet(), path.Join("../..", name), nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			folder, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "github.com/tristim/tristim/")
			if !ours {
				continue
			}
			imports++
			if layerOf(folder) < layer {
				t.Errorf("%s imports %s, which is above it or in no layer", name, folder)
			}
		}
		return nil
	}))
	expect.Equal(t, "found the source", imports > 0, true)
}
