// Package chart locates colour charts in images and reads their patches.
//
// A chart is placed either by [Find], which recognises it by its reference spectra, or by
// [FromCorners]. [Sample] then reads the area that [Grid.SampledArea] gives for each patch.
// Patches are indexed from 0, row by row; messages number them from 1.
package chart

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/tristim/tristim/spectral"
)

const maxLayoutSide = 200

// Layout is the arrangement of a chart's patches.
type Layout struct {
	Name          string
	Rows, Columns int
}

// ParseLayout reads one of [LayoutNames], or rows x columns such as "5x8", in any letter case.
func ParseLayout(name string) (Layout, error) {
	text := strings.ToLower(strings.TrimSpace(name))
	if known, ok := builtInNamed(text); ok {
		return known.layout, nil
	}
	before, after, _ := strings.Cut(strings.ReplaceAll(text, "×", "x"), "x")
	rows, rowsErr := strconv.Atoi(strings.TrimSpace(before))
	columns, columnsErr := strconv.Atoi(strings.TrimSpace(after))
	if rowsErr != nil || columnsErr != nil {
		return Layout{}, fmt.Errorf("unknown chart layout %q: use %s, or rows x columns such as 5x8", name, strings.Join(LayoutNames(), ", "))
	}
	layout := Layout{Name: fmt.Sprintf("%dx%d", rows, columns), Rows: rows, Columns: columns}
	if err := layout.check(); err != nil {
		return Layout{}, err
	}
	return layout, nil
}

func (l Layout) check() error {
	if min(l.Rows, l.Columns) < 1 || max(l.Rows, l.Columns) > maxLayoutSide || l.Patches() < 2 {
		return fmt.Errorf("chart layout %q: give 1 to %d rows and columns, and at least 2 patches", l.Name, maxLayoutSide)
	}
	return nil
}

// Patches returns the number of patches.
func (l Layout) Patches() int { return l.Rows * l.Columns }

// PatchName returns the name of patch i, counted from 0: its name in the built-in reference, or
// else its row and column, such as "r2c5".
func (l Layout) PatchName(i int) string {
	if set, ok := l.Reference(); ok && i >= 0 && i < len(set.Samples) {
		return set.Samples[i].Name
	}
	columns := max(l.Columns, 1)
	return fmt.Sprintf("r%dc%d", i/columns+1, i%columns+1)
}

// Reference returns the layout's built-in reference, if it has one: reflectance spectra for the
// Classic made before November 2014, and X-Rite's Lab under D50 for the other charts.
func (l Layout) Reference() (*spectral.Set, bool) {
	known, ok := builtInNamed(l.Name)
	if !ok {
		return nil, false
	}
	return known.reference(), true
}

// position returns the column and row of patch i.
func (l Layout) position(i int) vec {
	return vec{float64(i % l.Columns), float64(i / l.Columns)}
}

// cornerPatches returns the indices of the corner patches, clockwise from the first.
func (l Layout) cornerPatches() [4]int {
	return [4]int{0, l.Columns - 1, l.Patches() - 1, l.Patches() - l.Columns}
}
