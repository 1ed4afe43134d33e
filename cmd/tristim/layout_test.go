package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

// layers are those of docs/architecture.md, from the top. The last holds the helpers that know nothing of images or spectra.
var layers = [][]string{
	{"cmd", "packaging", "internal/benchmark"},
	{"internal/cli", "internal/daemon"},
	{"internal/lab", "internal/config", "internal/importer", "internal/report", "internal/plots"},
	{"pipeline"},
	{"calibrate"},
	{"capture"},
	{"devices", "internal/usbip"},
	{"raster", "spectral", "internal/icc"},
	{"colorimetry"},
	{"internal", "configs"},
}

func layerOf(folder string) int {
	return slices.IndexFunc(layers, func(layer []string) bool {
		return slices.ContainsFunc(layer, func(top string) bool { return strings.HasPrefix(folder+"/", top+"/") })
	})
}

func TestNoPackageImportsALayerAboveIt(t *testing.T) {
	tree, imports := os.DirFS("../.."), 0
	expect.NoError(t, fs.WalkDir(tree, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path.Join("../..", name), nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			if folder, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "github.com/tristim/tristim/"); ours {
				if imports++; layerOf(folder) < layerOf(path.Dir(name)) {
					t.Errorf("%s imports %s, which is above it or in no layer", name, folder)
				}
			}
		}
		return nil
	}))
	expect.Equal(t, "found the source", imports > 0, true)
}
