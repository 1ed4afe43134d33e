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

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/spectral"
)

const (
	colorChecker24 = "colorchecker24"
	maxLayoutSide  = 200
)

// Layout is the arrangement of a chart's patches.
type Layout struct {
	Name          string
	Rows, Columns int
}

// ParseLayout reads "colorchecker24", or rows x columns such as "5x8", in any letter case.
func ParseLayout(name string) (Layout, error) {
	text := strings.ToLower(strings.TrimSpace(name))
	if text == colorChecker24 {
		return Layout{Name: colorChecker24, Rows: 4, Columns: 6}, nil
	}
	before, after, _ := strings.Cut(strings.ReplaceAll(text, "×", "x"), "x")
	rows, rowsErr := strconv.Atoi(strings.TrimSpace(before))
	columns, columnsErr := strconv.Atoi(strings.TrimSpace(after))
	if rowsErr != nil || columnsErr != nil {
		return Layout{}, fmt.Errorf("unknown chart layout %q: use %s, or rows x columns such as 5x8", name, colorChecker24)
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

// Reference returns the layout's built-in reflectance spectra, if it has any.
// Those of colorchecker24 are [colorimetry.ColorChecker].
func (l Layout) Reference() (*spectral.Set, bool) {
	if l.Name != colorChecker24 {
		return nil, false
	}
	names, reflectances := colorimetry.ColorChecker()
	set := &spectral.Set{Quantity: spectral.Reflectance}
	for i, name := range names {
		set.Samples = append(set.Samples, spectral.Sample{Name: name, Spectrum: reflectances[i]})
	}
	return set, true
}

// position returns the column and row of patch i.
func (l Layout) position(i int) vec {
	return vec{float64(i % l.Columns), float64(i / l.Columns)}
}

// cornerPatches returns the indices of the corner patches, clockwise from the first.
func (l Layout) cornerPatches() [4]int {
	return [4]int{0, l.Columns - 1, l.Patches() - 1, l.Patches() - l.Columns}
}
