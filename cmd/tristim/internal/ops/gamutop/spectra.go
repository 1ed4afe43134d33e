package gamutop

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/internal/textfile"
	"github.com/tristim/tristim/pipeline/gamut"
)

// spectraFile is a file of spectra and the category of its samples.
type spectraFile struct{ path, category string }

// notSpectra matches what a folder of spectra may hold besides them.
var notSpectra = regexp.MustCompile(`(?i)^(\.|readme|licen[cs]e|thumbs\.db$|desktop\.ini$)|\.(md|pdf|png|jpe?g)$`)

// listSpectra expands an input. A file's category is the one given, or else the folder directly below the input
// that holds it, or else its own name.
func listSpectra(input string) (files []spectraFile, err error) {
	category, root, named := strings.Cut(input, "=")
	if !named || ops.Exists(input) {
		category, root = "", input
	}
	if info, err := os.Stat(root); err != nil || !info.IsDir() {
		return []spectraFile{{path: root, category: cmp.Or(category, ops.Stem(root))}}, nil //nolint:nilerr // reading it names the fault
	}
	err = fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		skip := err == nil && path != "." && notSpectra.MatchString(entry.Name())
		switch {
		case skip && entry.IsDir():
			return fs.SkipDir
		case err == nil && !skip && !entry.IsDir():
			folder, _, nested := strings.Cut(path, "/")
			if !nested {
				folder = ops.Stem(path)
			}
			files = append(files, spectraFile{path: filepath.Join(root, path), category: cmp.Or(category, folder)})
		}
		return err
	})
	return files, err
}

// exclusions are names in lower case, each with whether it has matched anything.
type exclusions map[string]bool

func (r Request) readExclusions() (exclusions, error) {
	names := r.Exclude
	if r.ExcludeList != "" {
		text, err := textfile.Read(r.ExcludeList)
		if err != nil {
			return nil, err
		}
		names = slices.Concat(names, strings.Split(text, "\n"))
	}
	all := exclusions{}
	for _, name := range names {
		name = strings.ToLower(strings.Trim(name, " \t\",;"))
		if name != "" && !strings.HasPrefix(name, "#") {
			all[name] = false
		}
	}
	return all, nil
}

func (e exclusions) match(names ...string) (found bool) {
	for _, name := range names {
		if _, listed := e[strings.ToLower(name)]; listed {
			e[strings.ToLower(name)], found = true, true
		}
	}
	return found
}

func (r Request) addSpectra(ctx context.Context, survey *gamut.Survey) error {
	excluded, err := r.readExclusions()
	if err != nil {
		return err
	}
	for _, input := range r.Files {
		files, err := listSpectra(input)
		if err != nil {
			return err
		}
		for _, file := range files {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := file.addTo(survey, r.Tables, excluded); err != nil {
				return err
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(excluded)) {
		if !excluded[name] {
			return fmt.Errorf("%q is to be left out, but no sample, file or category has that name: "+
				"write SAMPLE, FILE, CATEGORY, FILE:SAMPLE or CATEGORY:SAMPLE", name)
		}
	}
	return nil
}

func (f spectraFile) addTo(survey *gamut.Survey, tables ops.Tables, excluded exclusions) error {
	base, stem := filepath.Base(f.path), ops.Stem(f.path)
	if excluded.match(f.path, base, stem, f.category) {
		return nil
	}
	set, err := tables.Read(f.path)
	if err != nil {
		return err
	}
	return survey.AddSamples(f.path, f.category, set, func(name string) bool {
		return len(excluded) > 0 && excluded.match(name, base+":"+name, stem+":"+name, f.category+":"+name)
	})
}

// lightTables says how to read the light, which is the main file of spectra if there is no other.
func (r Request) lightTables() ops.Tables {
	if r.Spectra {
		return r.Tables.Beside()
	}
	return r.Tables
}
